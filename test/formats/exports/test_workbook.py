import random

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats import orders
from done_cpta_ros.formats.exports import archive
from done_cpta_ros.formats.exports import workbook as reader
from done_cpta_ros.formats.orders import parse_orders
from done_cpta_ros.formats.problems import collecting
from done_cpta_ros.model.order_format import OrderFormat
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from support.workbook import DATE, PADDED, SHELF, workbook

HEADER = ["order", "location", "demand"]
SHEET = "xl/sheet0.xml"


def read(data, **form):
    return parse_orders(data, "f.xlsx", form=OrderFormat(**form))


def one_row(*cells, **options):
    return workbook({"Picks": [HEADER, cells]}, **options)


def test_a_workbook_gives_what_its_user_sees():
    rich = "<is><r><t>A-</t></r><r><t>01 </t></r><rPh><t>ei</t></rPh></is>"
    rows = [
        ["Monday's picks"],
        [],
        [None, "Date", *HEADER],
        [None, (f's="{DATE}"', "<v>45000</v>"), 1001.0, ('t="inlineStr"', rich), 1.125],
        [None, ("", "<f>NOW()</f>"), "1001", (f's="{SHELF}"', "<v>304</v>"), "2,5"],
        [None, None, (f's="{PADDED}"', "<v>7</v>"), 12, ("", "<f>1+2</f><v>3</v>"), "a note"],
    ]
    assert read(workbook({"Picks": rows})) == [
        OrderRequest(
            "1001", (PickRequest(1.125, location="A-01"), PickRequest(2.5, location="D-03-04"))
        ),
        OrderRequest("00007", (PickRequest(3, location="12"),)),
    ]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("A", (f's="{DATE}"', "<v>45000</v>"), 1), "sheet 'Picks', row 2: location: .* a date"),
        (("A", "L", ("", "<f>1+2</f><v/>")), "demand: .* formula without its result"),
        (("A", "L", ('t="e"', "<f>1/0</f><v>#DIV/0!</v>")), "the error '#DIV/0!'"),
        ((1234567890123456789, "L", 1), "order: .* has lost its last digits"),
        (("A", "L", "1,250"), "ambiguous"),
        (("A", "L", ('t="b"', "<v>1</v>")), "'TRUE' is not a number"),
        (("A", ('t="s"', "<v>99</v>"), 1), "the cell is damaged"),
    ],
)
def test_a_cell_that_cannot_be_trusted_is_refused(cells, message):
    with pytest.raises(InputError, match=message):
        read(one_row(*cells))


def test_the_zero_that_a_library_stores_for_a_formula_is_no_result():
    rows = [["order", "x", "y", "demand"], ["A", ("", "<f>1+2</f><v>0</v>"), 1, 1]]
    with pytest.raises(InputError, match=r"x: .* formula without its result"):
        read(workbook({"Picks": rows}, extra='<calcPr fullCalcOnLoad="1"/>'))
    assert read(workbook({"Picks": rows}))[0].picks[0].x == 0


def test_the_sheet_is_chosen_only_where_there_is_no_doubt():
    sheets = {
        "Notes": [["by", "hand"]],
        "Mon": [HEADER, ["M", "L", 1]],
        "Tue": [HEADER, ["T", "L", 1]],
    }
    assert read(workbook(sheets, hidden=["Tue"]))[0].id == "M"
    assert read(workbook(sheets), sheet="tue")[0].id == "T"
    with pytest.raises(InputError, match="'Mon' and 'Tue' could each hold the orders"):
        read(workbook(sheets))
    with pytest.raises(InputError, match="no sheet 'Wed', only 'Notes', 'Mon' and 'Tue'"):
        read(workbook(sheets), sheet="Wed")


def test_hidden_rows_are_read_with_a_warning():
    def row(*texts):
        return "".join(f'<c t="str"><v>{text}</v></c>' for text in texts)

    body = (
        f'<sheetData><row>{row(*HEADER)}</row><row hidden="1">{row("A", "L", 1)}</row></sheetData>'
    )
    with collecting() as problems:
        assert len(read(one_row(parts={SHEET: body}))) == 1
    assert "hidden or filtered out" in problems.warnings[0]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "declares a document type"),
        ("<a>" * 99, "nested deeper than the limit"),
        ("<a>" + "b" * 2**21, "over the limit of 1 MiB"),
        ('<sheetData><row><c r="XFD1"><v>1</v></c></row></sheetData>', "limit is 1000 columns"),
        ("<a><b></a>", "damaged"),
    ],
    ids=lambda value: value[:20],
)
def test_a_sheet_cannot_cost_more_than_its_limits(body, message):
    with pytest.raises(InputError, match=message):
        read(one_row(parts={SHEET: body}))


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (archive, "MAX_UNPACKED_BYTES", 20_000),
        (archive, "MAX_ELEMENTS", 1000),
        (reader, "MAX_TEXT", 20_000),
        (reader, "MAX_SHARED_TEXTS", 3),
        (orders, "MAX_ROWS", 100),
    ],
)
def test_a_small_file_that_stands_for_much_is_refused(monkeypatch, module, limit, value):
    again = ('t="s"', "<v>4</v>")
    data = workbook({"Picks": [HEADER, ["A", "L" * 150, 1], *([n, again, 1] for n in range(300))]})
    assert len(data) < 10_000
    assert len(read(data)) == 301
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(InputError, match="limit"):
        read(data)


def test_a_damaged_workbook_is_refused_or_read_right():
    sound, chance = one_row("A", "L", 1), random.Random(0)
    for _ in range(300):
        data = bytearray(sound)
        data[chance.randrange(4, len(data))] = chance.randrange(256)
        try:
            found = read(bytes(data))
        except InputError:
            continue
        assert found == read(sound)


def test_other_spreadsheet_files_are_named():
    with pytest.raises(InputError, match=r"an \.xls or has a password"):
        read(b"\xd0\xcf\x11\xe0" + bytes(99))
