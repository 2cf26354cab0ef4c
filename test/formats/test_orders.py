import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats import orders
from done_cpta_ros.formats.orders import parse_orders, read_orders, write_orders
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site, StationSpec

SITE = Site("site", {"no": StationSpec(Pose(0, 0))}, locations={"Süd": Pose(1, 1)})
CSV = """order,x,y,location,demand,station,priority,due_in
010,3.5,-4,,2,no,1,60
1e3,,,Süd,0.25,,,
010,5,6,,1,,,
"""
ORDERS = [
    OrderRequest("010", (PickRequest(2, 3.5, -4), PickRequest(1, 5, 6)), "no", 1, 60),
    OrderRequest("1e3", (PickRequest(0.25, location="Süd"),)),
]
HEADER, BODY = CSV.split("\n", 1)


def parse(text, site=SITE):
    return parse_orders(text.encode(), "f.csv", site)


SAVED = {
    "plain": CSV.encode(),
    "mark": CSV.encode("utf-8-sig"),
    "unicode text": CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "german excel": CSV.replace(",", ";").replace(".", ",").encode("cp1252"),
    "separator line": f"sep=;\n{CSV.replace(',', ';')}".encode(),
    "title": f'Orders for "Monday, early\n,,,\n{CSV}'.encode(),
    "header": f"Order ID,X (m),Y (m),LOCATION,Demand [kg],Station,Priority,Due In\n{BODY}".encode(),
    "empty rows": CSV.replace("\n", "\n,,,\n \n").encode(),
    "spaces": CSV.replace(",", " , ").encode(),
    "quoted comma": CSV.replace("3.5", '"3,5"').encode(),
    "kept as text": CSV.replace("010", '="010"').encode(),
    "other column": CSV.replace("\n", ",customer\n").encode(),
    "joined": CSV.replace("1e3", f"{HEADER}\n1e3").encode(),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_every_way_to_save_gives_the_same_orders(data):
    assert parse_orders(data, "f.csv", SITE) == ORDERS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "f.csv: the file is empty"),
        (BODY, "f.csv: no header"),
        ("order,x,demand\n", "row 1: the column 'y' is missing"),
        ("order,x,y,demand,X\n", "row 1: the column 'x' is there twice"),
        ("order,x,y,demand,priorty\n", "did you mean 'priority'"),
        ("title\n\norder,x,y,demand\n\nA,1,2,0\n", "row 5: demand is 0"),
        ("order,x,y,demand\nA,nan,2,1\n", "row 2: x: 'nan' is not a number"),
        ("order,x,y,demand\nA,1,,1\n", "row 2: y is empty"),
        ("order,x,y,demand\n,1,2,1\n", "row 2: order is empty"),
        ("order,x,y,demand\nA,1,2,1\nTotal,1,2,1\n", "row 3: this looks like a row of totals"),
        ("order,x,y,demand\nA,1,5,2,1\n", "row 2: there are more cells than columns"),
        ('order,x,y,demand\n"A,1,2,1\nB,1,2,1\n', "row 2: not valid CSV"),
        ("order;x;y;demand\nA;1,5;2;1.250\n", "row 2: demand: '1.250' is ambiguous"),
        ("order,location,demand\nA,Sud,1\n", "row 2: unknown location 'Sud'; did you mean 'Süd'"),
        ("order,x,y,demand,station\nA,1,2,1,dock\n", "row 2: order 'A': unknown station"),
        ("order,x,y,demand,priority\nA,1,2,1,1\nA,1,2,1,2\n", "row 3: priority is '2', but"),
        ("order,x,y,demand,priority\nA,1,2,1,1.5\n", "not a whole number"),
        ("order,pick,x,y,demand\nA,p,1,2,1\nA,p,1,2,1\n", "'p' is used twice"),
        ("order,x,y,demand\n" + "A,1,2,1\n" * 1001, "1001 picks; the limit is 1000"),
    ],
    ids=lambda value: value[:30],
)
def test_an_error_names_the_row_and_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


@pytest.mark.parametrize("row", ["A;1;2;1,250", "A;1.5;2;1.250"])
def test_the_file_itself_shows_its_decimal_mark(row):
    assert parse(f"order;x;y;demand\n{row}")[0].picks[0].demand == 1.25


def test_without_a_site_any_name_passes_but_no_bad_demand():
    assert parse(CSV, None) == ORDERS
    with pytest.raises(InputError, match="demand is -2"):
        parse(CSV.replace(",2,", ",-2,"), None)


@pytest.mark.parametrize(("limit", "value"), [("MAX_ROWS", 2), ("MAX_ORDERS_BYTES", 50)])
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, value):
    monkeypatch.setattr(orders, limit, value)
    with pytest.raises(InputError, match=f"limit (is|of) {value}"):
        parse(CSV)


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "a;=1+1"])
def test_written_text_cannot_run_as_a_formula(tmp_path, name):
    write_orders(tmp_path / "f.csv", [OrderRequest(name, (PickRequest(1, -3, 4),))])
    _, row = csv.reader((tmp_path / "f.csv").read_text().splitlines())
    assert not any(part.startswith(tuple("=+-@")) for part in row[0].split(";"))
    assert row[1] == "-3.0"


NAMES = st.text("a1=+-@'\";,é ", min_size=1, max_size=6).filter(lambda name: name == name.strip())
NUMBERS = st.floats(0.001, 5000)
PICKS = st.builds(PickRequest, NUMBERS, NUMBERS, NUMBERS) | st.builds(
    PickRequest, NUMBERS, location=NAMES
)
ORDER = st.builds(OrderRequest, NAMES, st.tuples(PICKS, PICKS), NAMES, st.integers(-9, 9), NUMBERS)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(ORDER, max_size=3, unique_by=lambda order: order.id))
def test_what_is_written_reads_back_the_same(tmp_path_factory, written):
    path = tmp_path_factory.getbasetemp() / "round_trip.csv"
    write_orders(path, written)
    assert read_orders(path) == written


def test_timed_orders_come_earliest_first_and_other_readers_ignore_the_time(tmp_path):
    path = tmp_path / "f.csv"
    path.write_text("order,x,y,demand,at\nlate,1,2,1,30\nfirst,1,2,1,\nlate,3,4,1,\n")
    timed = orders.read_timed_orders(path)
    assert [(at, order.id) for at, order in timed] == [(0, "first"), (30, "late")]
    path.write_text("order,x,y,demand,at\nA,1,2,1,-1\n")
    assert len(read_orders(path)) == 1
    with pytest.raises(InputError, match="row 2: at is below zero"):
        orders.read_timed_orders(path)
