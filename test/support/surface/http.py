"""The HTTP API, as `openapi.yaml` describes it, and the names of the metrics."""

import types

import yaml

from support.surface.interfaces import ROOT

METHODS = ("get", "post", "put", "patch", "delete")
API = yaml.safe_load((ROOT / "done_cpta_ros/web/openapi.yaml").read_text())


def operations():
    for path, item in API["paths"].items():
        for method in (method for method in METHODS if method in item):
            operation, name = item[method], f"{method.upper()} {path}"
            parameters = map(
                _resolved, item.get("parameters", []) + operation.get("parameters", [])
            )
            for parameter in parameters:
                need = "needs" if parameter.get("required") else "takes"
                yield f"{name} {need} {parameter['in']} {parameter['name']}"
            yield from _body(f"{name} takes", operation.get("requestBody", {}), request=True)
            for code, response in operation["responses"].items():
                yield f"{name} gives {code}"
                if code.startswith("2") or code == "default":
                    yield from _body(f"{name} gives {code}", response, request=False)
    for name, schema in API["components"]["schemas"].items():
        yield from _schema(name, schema, request=name in ("Order", "Pick"))


def _resolved(part):
    if "$ref" not in part:
        return part
    *_, section, name = part["$ref"].split("/")
    return API["components"][section][name]


def _body(name, body, request):
    for kind, content in _resolved(body).get("content", {}).items():
        yield f"{name} {kind}"
        yield from _schema(f"{name} {kind} ", content.get("schema", {}), request)


def _schema(name, schema, request):
    """A request may not come to need more, and a response may not come to promise less."""
    if "$ref" in schema:
        yield f"{name} is {schema['$ref'].rpartition('/')[2]}"
    if "type" in schema:
        yield f"{name} is {schema['type']}"
    yield from (f"{name} may be {value!r}" for value in schema.get("enum", ()))
    if request and "properties" in schema:
        yield f"{name} requires {sorted(schema.get('required', ()))}"
    elif not request:
        yield from (f"{name} always has {key}" for key in schema.get("required", ()))
    for key, inner in schema.get("properties", {}).items():
        yield from _schema(f"{name}.{key}", inner, request)
    if "items" in schema:
        yield from _schema(f"{name}[]", schema["items"], request)
    for word in ("allOf", "anyOf", "oneOf"):
        for inner in schema.get(word, ()):
            yield from _schema(name, inner, request)


def metrics():
    from done_cpta_ros.web.metrics import Metrics

    member = {"name": "a", "state": "idle"}
    fleet = _Ones(alarms=[], robots=[_Ones(member)], stations=[_Ones(member)])
    for family in Metrics(types.SimpleNamespace(fleet=fleet)).collect():
        for sample in family.samples:
            yield f"metric {sample.name} {family.type} {sample.labels}"


class _Ones(dict):
    def __missing__(self, key):
        return 1
