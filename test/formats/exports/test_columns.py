import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.exports.options import format_from_words
from done_cpta_ros.formats.orders import parse_orders
from done_cpta_ros.formats.problems import collecting
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.model.orders import OrderRequest, PickRequest

SIX_KG = [OrderRequest("A", (PickRequest(6, location="L"),))]


def read(text, *columns, site=None, **options):
    data = text if isinstance(text, bytes) else text.replace(" / ", "\n").encode()
    with collecting() as problems:
        orders = parse_orders(data, "f.csv", site, format_from_words(columns, options))
    return orders, " ".join(problems.warnings)


@pytest.mark.parametrize(
    "title",
    [
        *("Price", "State", "Picker", "Duration", "Pack", "Status", "Due On", "Due Date", "Date"),
        *(
            "Qty",
            "Quantity",
            "Weight",
            "Unit Weight",
            "Weight Unit",
            "Bin",
            "Dock",
            "OrderID",
            "At",
        ),
    ],
)
def test_a_column_more_does_not_change_a_complete_file(title):
    assert read(f"order,location,demand,{title} / A,L,6,9")[0] == SIX_KG
    assert read(f"{title},order,x,y,demand / 9,A,1,2,6")[0][0].picks == (PickRequest(6, 1, 2),)


@pytest.mark.parametrize(
    ("text", "columns", "options"),
    [
        ("Order No.,Bin,Weight (kg) / A,L,6", [], {}),
        ("OrderNumber,StorageBin,Qty,UnitWeightKg / A,L,3,2", [], {}),
        ("Auftrag;Lagerplatz;Menge;Stückgewicht / A;L;4;1,5", [], {}),
        ("order,location,Qty,Unit Weight,Line Weight / A,L,3,9,6", [], {}),
        ("order,location,G. Weight / A,L,6", ["demand=G. Weight"], {}),
        ("order,location,Load (g) packed / A,L,6000", ["demand=Load (g) packed"], {}),
        ("order,location,Weight in g / A,L,6000", [], {}),
        ("order,location,Weight,Weight UoM / A,L,6000,G", [], {}),
        ("order,location,Qty,Weight / A,L,3,2", ["unit_weight=Weight"], {}),
        ("order,location,Qty,Weight / A,L,3,6", ["demand=weight"], {}),
        ("order,location,Qty,Weight / A,L,3,6", ["quantity="], {}),
        ("order,location,n,demand / A,L,3,2", ["unit_weight=demand", "quantity=n"], {}),
        ("Date,OrderNumber,SKU,Qty,Location / 1.2.,A,S,3,L", [], {"weight": "6"}),
        ("Date,OrderNumber,SKU,Qty,Location / 1.2.,A,S,3,L", [], {"unit_weight": "2"}),
        ("order,location,demand / A,L,6", [], {"weight": "1"}),
        ("order,location,demand / A,L,", [], {"weight": "6"}),
        ("Report / 单号,库位,重量 / A,L,6", ["order=单号", "location=库位", "demand=重量"], {}),
        ("order,Location,Bin,demand / A,Leeds,L,6", ["location=Bin"], {}),
        ("order,location,demand,priorty / A,L,6,1", ["priority="], {}),
    ],
)
def test_an_export_is_read_under_its_own_names(text, columns, options):
    assert read(text, *columns, **options)[0] == SIX_KG


def test_units_in_titles_are_converted():
    [order], _ = read("order,X (mm),Y [ft],Demand (lb),Due in (min) / A,1500,10,10,2")
    [pick] = order.picks
    assert (pick.x, pick.y, pick.demand, order.due_in) == pytest.approx(
        (1.5, 3.048, 4.5359237, 120)
    )


def test_whatever_is_recognised_or_passed_over_is_said():
    assert read("Order ID,Location,Demand (kg),Price / A,L,6,1")[1] == ""
    orders, said = read("Order No,Bin,Weight,Dock / A,L,6,D1")
    assert orders == SIX_KG
    assert "'Order No' as order, 'Bin' as location, 'Weight' as demand" in said
    assert "'Dock' is ignored" in said
    assert "whatever its 'Qty'" in read("order,location,Qty / A,L,3", weight="6")[1]


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        (
            "Date,OrderNumber,SKU,Qty,Location",
            [],
            "row 1: .*'demand'.* missing.*--weight KG.*'SKU'",
        ),
        ("Ref,Where,Load / A,L,6", [], "'order' is missing.*'location', or 'x'.*--column demand="),
        ("order,location,Qty,Weight", [], "is 'Weight' the weight of the whole row, or of one"),
        ("order,location,Case Count,Weight", [], "or of one unit of 'Case Count'"),
        ("order,Bin,Shelf,demand", [], "which of 'Bin' and 'Shelf' is the column 'location'"),
        ("order,location,Net Weight,Gross Weight", [], "which of 'Net Weight' and 'Gross"),
        ("order,location,Unit Weight", [], "'quantity' is missing"),
        ("order,location,Demand (pcs)", [], "'demand'.* is missing"),
        ("ordr,location,demand", [], r"'order' is missing \(is it 'ordr'\?\)"),
        ("order,location,demand", ["station=Dock"], "'Dock' for station is not there"),
        ("order,location,demand", ["colour=Dock"], "not NAME=TITLE"),
        ("order,location,Qty,Unit Weight / A,L,-1,-2", [], "row 2: quantity is -1"),
        ("order,location,Qty,Unit Weight / A,L,,2", [], "row 2: quantity is empty"),
        ("order,location,Qty,Unit Weight / A,L,1,", [], "row 2: unit_weight is empty"),
        ("order,location,Weight,Weight Unit / A,L,1,st", [], "row 2: weight_unit: 'st'"),
    ],
)
def test_what_could_be_guessed_wrong_is_asked(text, columns, message):
    with pytest.raises(InputError, match=message):
        read(text, *columns)


def test_an_encoding_can_be_named_and_a_guessed_one_is_said():
    data = "order,location,demand\nШлиц,L,6".encode("cp1251")
    assert read(data, encoding="windows-1251")[0][0].id == "Шлиц"
    with pytest.raises(InputError, match="name its encoding"):
        read(data)
    assert "Windows-1252 gives '£ód'" in read("order,x,y,demand\nŁód,1,1,6".encode("cp1250"))[1]
    for name in ("klingon", "zlib", "punycode", "undefined", "\0"):
        with pytest.raises(InputError, match="is not an encoding"):
            read(data, encoding=name)


def test_the_sites_format_holds_for_the_files_that_it_fits_and_a_flag_overrules_it(tmp_path):
    (tmp_path / "site.yaml").write_text(
        "stations: {dock: {x: 0, y: 0}}\nlocations: {L: {x: 1, y: 1}}\norder_format:\n"
        "  columns: {order: Шлиц, location: From, quantity: N, unit_weight: W}\n"
        "  encoding: cp1251\n",
        encoding="utf-8",
    )
    site = load_site(tmp_path / "site.yaml")
    assert read("Шлиц,From,N,W\nA,L,3,2".encode("cp1251"), site=site) == (SIX_KG, "")
    assert read("Шлиц,From,N,W / A,L,3,6", "demand=W", site=site)[0] == SIX_KG
    assert read("order,location,demand / A,L,6", site=site) == (SIX_KG, "")
