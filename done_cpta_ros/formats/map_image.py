"""Reads the image of a map."""

from __future__ import annotations

import io
import math
import re
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.text import MEGABYTE, read_bytes

MAX_CELLS = 64_000_000
MAX_IMAGE_BYTES = 256 * MEGABYTE
WHITE = 3 * 255  # a shade is the sum of a pixel's three colours

_NETPBM = re.compile(
    rb"P(?P<kind>[235])_(?P<width>\d{1,9})_(?P<height>\d{1,9})_(?P<white>\d{1,9})\s".replace(
        b"_", rb"(?:\s|#[^\r\n]*[\r\n]){1,1000}"
    )
)


def read_image(path: Path) -> tuple[NDArray[np.uint16], NDArray[np.bool_]]:
    """Each pixel's shade, and whether it is opaque."""
    data = read_bytes(path, MAX_IMAGE_BYTES)
    too_large = InputError(
        f"{path}: the image has more than the limit of {MAX_CELLS:,} cells; "
        "crop it or save it at a coarser resolution"
    )
    try:
        if header := _NETPBM.match(data):
            if int(header["width"]) * int(header["height"]) > MAX_CELLS:
                raise Image.DecompressionBombError
            return _pixels(_netpbm(header, data[header.end() :]))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(io.BytesIO(data), formats=("PPM", "PNG", "BMP", "JPEG"))
        if image.width * image.height <= MAX_CELLS:
            return _pixels(image)
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise InputError(f"{path}: this is not a PGM, PNG or BMP image, nor a JPEG") from None
    except (OSError, ValueError, SyntaxError) as error:
        raise InputError(f"{path}: the image is damaged or cut off: {error}") from None
    raise too_large


def _netpbm(header: re.Match[bytes], body: bytes) -> Image.Image:
    """Pillow 9.0 reads no ASCII, and takes 255 for white whatever the header says."""
    height, width, white = (int(header[part]) for part in ("height", "width", "white"))
    shape = (height, width, 3) if header["kind"] == b"3" else (height, width)
    if not 0 < white < 2**16 or not height * width:
        raise ValueError("its header is out of range")
    values: NDArray[np.integer]
    if header["kind"] == b"5":
        values = np.frombuffer(body, ">u2" if white > 255 else "u1", math.prod(shape))
    else:
        body = re.sub(rb"#[^\r\n]*", b" ", body).strip()
        if re.search(rb"[^\d\s]|\d{10}", body):
            raise ValueError("a pixel is not a number")
        values = np.fromstring(body, np.int32, sep=" ")[: math.prod(shape)]
        if values.size < math.prod(shape) or values.max() > white:
            raise ValueError("pixels are missing, or brighter than white")
    levels = np.minimum(np.arange(2**16) / white, 1.0)
    greys = np.round(levels * 65535) // 256 if white > 255 else np.round(levels * 255)
    return Image.fromarray(greys.astype(np.uint8)[values].reshape(shape))


def _pixels(image: Image.Image) -> tuple[NDArray[np.uint16], NDArray[np.bool_]]:
    if image.mode.startswith("I"):  # 16 bits, which Pillow would clip on conversion
        shades = (3 * (np.asarray(image) >> 8)).astype(np.uint16)
        return shades, np.ones(shades.shape, np.bool_)
    colours = np.asarray(image.convert("RGBA"))
    shades = colours[..., 0].astype(np.uint16) + colours[..., 1] + colours[..., 2]
    return shades, colours[..., 3] == 255
