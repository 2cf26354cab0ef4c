import re
from pathlib import Path

import pytest

from done_cpta_ros.web.feed import KINDS
from done_cpta_ros.web.metrics import ROBOT_STATES
from support.openapi import SPEC, check_reply
from support.web import ORDER

ROOT = Path(__file__).parents[2]
SCHEMAS = SPEC["components"]["schemas"]
OPERATIONS = {
    (method.upper(), path)
    for path, item in SPEC["paths"].items()
    for method in item
    if method != "parameters"
}


def test_the_served_description_is_valid_openapi(served):
    assert served.get("/api/openapi.json").json == SPEC
    reason = "openapi-spec-validator is not installed, and rosdep has no key for it"
    pytest.importorskip("openapi_spec_validator", reason=reason).validate(SPEC)


def test_it_describes_exactly_the_routes_that_are_served(served):
    routes = {
        (route.method, route.resource.canonical)
        for route in served.server.app.router.routes()
        if route.method != "HEAD" and route.name not in ("page", "static")
    }
    assert routes == OPERATIONS
    assert SPEC["paths"]["/api/events"]["get"]["parameters"][0]["schema"]["items"]["enum"] == [
        *KINDS
    ]


def test_the_manual_names_every_route_and_metric(served):
    manual = (ROOT / "docs/http-api.md").read_text()
    served.get("/api/fleet")
    metrics = re.findall(r"# TYPE done_cpta_(\w+)", served.get("/metrics").body.decode())
    names = [*(f"{method} {path}" for method, path in OPERATIONS), *metrics]
    assert [name for name in names if f"`{name}`" not in manual] == []


@pytest.mark.parametrize("name", sorted(SCHEMAS.keys() & {p.stem for p in ROOT.glob("msg/*")}))
def test_a_schema_has_the_fields_and_constants_of_its_message(name):
    text = (ROOT / f"msg/{name}.msg").read_text()
    fields = set(re.findall(r"^[\w/\[\]]+ (\w+)$", text.replace(" header", " stamp"), re.M))
    properties = SCHEMAS[name]["properties"]
    assert properties.keys() - {"path"} == fields - {"has_pose"}
    constants = [value for field in properties.values() for value in field.get("enum", [])]
    assert constants == re.findall(r"^string \w+=(\w+)$", text, re.M)


def test_metrics_know_every_state_of_a_robot():
    assert SCHEMAS["RobotState"]["properties"]["state"]["enum"] == [*ROBOT_STATES]


def test_replies_are_as_described(served):
    for method, path, body in [
        ("POST", "/api/orders", ORDER),
        ("POST", "/api/orders", ORDER),
        ("POST", "/api/orders", {}),
        ("POST", "/api/import", b"order,x,y,demand\nA,1,2,3\n"),
        ("GET", "/api/orders", None),
        ("GET", "/api/orders/{id}", None),
        ("DELETE", "/api/orders/{id}", None),
        ("GET", "/api/fleet", None),
        ("GET", "/api/site", None),
        ("PATCH", "/api/robots/{name}", {"paused": True}),
        ("PATCH", "/api/stations/{name}", {"open": True}),
        ("PATCH", "/api/areas/{name}", {"open": True}),
        ("POST", "/api/off-floor", {"robot": "r1"}),
    ]:
        check_reply(method, path, served.ask(method, path.format(id="A1", name="r1"), body))
