"""Makes .xlsx files in the layout that spreadsheets save."""

import io
import zipfile
from xml.sax.saxutils import escape

DATE, PADDED, SHELF = 1, 2, 3  # styles
_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_STYLES = """<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/>
<numFmt numFmtId="165" formatCode="&quot;D-&quot;00\\-00"/></numFmts><cellXfs><xf numFmtId="0"/>
<xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>"""


def workbook(sheets, hidden=(), extra="", parts=None):
    """A sheet is rows of cells. A cell is a text, a number, None, or (attributes, inner XML)."""
    texts = []

    def cell(value, at):
        if isinstance(value, str):
            texts.append(f"<si><t>{escape(value)}</t></si>")
            value = ('t="s"', f"<v>{len(texts) - 1}</v>")
        attributes, inner = value if isinstance(value, tuple) else ("", f"<v>{value}</v>")
        return "" if value is None else f'<c r="{at}" {attributes}>{inner}</c>'

    files, listing = {"xl/styles.xml": _STYLES}, ""
    links = {"styles": "styles", "sharedStrings": "sharedStrings"}
    for index, (name, rows) in enumerate(sheets.items()):
        body = "".join(
            f'<row r="{n}">{"".join(cell(v, f"{chr(65 + i)}{n}") for i, v in enumerate(row))}</row>'
            for n, row in enumerate(rows, start=1)
        )
        files[f"xl/sheet{index}.xml"] = f"<worksheet><sheetData>{body}</sheetData></worksheet>"
        links[f"sheet{index}"] = "worksheet"
        state = "hidden" if name in hidden else "visible"
        listing += f'<sheet name="{name}" state="{state}" r:id="sheet{index}"/>'
    files["xl/sharedStrings.xml"] = f"<sst>{''.join(texts)}</sst>"
    files["xl/workbook.xml"] = f'<workbook xmlns:r="{_KINDS}">{listing}{extra}</workbook>'
    files["xl/_rels/workbook.xml.rels"] = "<Relationships>{}</Relationships>".format(
        "".join(
            f'<Relationship Id="{part}" Type="{_KINDS}/{kind}" Target="{part}.xml"/>'
            for part, kind in links.items()
        )
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, text in (files | (parts or {})).items():
            archive.writestr(path, text)
    return packed.getvalue()
