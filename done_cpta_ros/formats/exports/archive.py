"""Streams the XML parts of a workbook, which may unpack to far more than the file's size."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.text import MEGABYTE

MAX_UNPACKED_BYTES = 96 * MEGABYTE
MAX_ELEMENTS = 6_000_000  # about two a cell
MAX_DEPTH = 30
MAX_ELEMENT_BYTES = MEGABYTE  # a cell holds at most 32,767 characters

_CHUNK = 2**16
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, RuntimeError, LookupError)


class Element(NamedTuple):
    """An XML element, given when it ends, and so after its children. Tags have no prefix."""

    tag: str
    parent: str
    attributes: dict[str, str]
    text: str


class Archive:
    """A zip file, of which no more than `MAX_UNPACKED_BYTES` are ever unpacked."""

    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._bytes_left, self._elements_left = MAX_UNPACKED_BYTES, MAX_ELEMENTS
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (*_DAMAGE, ValueError) as error:
            raise self.damaged(error) from None
        self._parts = {
            part.filename.replace("\\", "/").lower(): part for part in self._zip.filelist
        }

    def __contains__(self, path: str) -> bool:
        return path.lower() in self._parts

    def damaged(self, cause: object) -> InputError:
        """An error for the caller to raise."""
        return InputError(f"{self._name}: the workbook is damaged ({cause}); save it again")

    def elements(self, path: str) -> Iterator[Element]:
        """The elements of one part."""
        if path not in self:
            raise self.damaged("a part is missing")
        part = self._parts[path.lower()]
        # zipfile unpacks no more than the size that a part declares, but only for these methods.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.damaged("it is packed in a way that spreadsheets do not use")
        self._bytes_left -= part.file_size
        if self._bytes_left < 0:
            raise self._too_large(f"{MAX_UNPACKED_BYTES // MEGABYTE} MiB")
        for batch in self._batches(part):
            self._elements_left -= len(batch)
            if self._elements_left < 0:
                raise self._too_large(f"{MAX_ELEMENTS} XML elements")
            yield from batch

    def _batches(self, part: zipfile.ZipInfo) -> Iterator[list[Element]]:
        try:
            with self._zip.open(part) as stream:
                parser = _Parser()
                while chunk := stream.read(_CHUNK):
                    yield parser.feed(chunk)
                yield parser.feed(b"")
        except (*_DAMAGE, ValueError) as error:
            raise self.damaged(error) from None

    def _too_large(self, limit: str) -> InputError:
        return InputError(
            f"{self._name}: the workbook unpacks to more than the limit of {limit}; "
            "split it, or remove other sheets"
        )


class _Parser:
    def __init__(self) -> None:
        self._open: list[tuple[str, dict[str, str], list[str]]] = [("", {}, [])]
        self._ended: list[Element] = []
        self._unended = 0  # bytes since an element last ended
        self._expat = expat.ParserCreate()
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = lambda text: self._open[-1][2].append(text)
        self._expat.StartDoctypeDeclHandler = self._refuse_entities

    def feed(self, chunk: bytes) -> list[Element]:
        self._ended = []
        self._expat.Parse(chunk, not chunk)
        self._unended = 0 if self._ended else self._unended + len(chunk)
        if self._unended > MAX_ELEMENT_BYTES:
            raise ValueError(f"a value is over the limit of {MAX_ELEMENT_BYTES // MEGABYTE} MiB")
        return self._ended

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) > MAX_DEPTH:
            raise ValueError(f"its XML is nested deeper than the limit of {MAX_DEPTH}")
        self._open.append((tag.rpartition(":")[2], attributes, []))

    def _end(self, _: str) -> None:
        tag, attributes, texts = self._open.pop()
        self._ended.append(Element(tag, self._open[-1][0], attributes, "".join(texts)))

    def _refuse_entities(self, *_: object) -> None:
        raise ValueError("its XML declares a document type")
