"""Holds replies and events to the OpenAPI description."""

from pathlib import Path

import jsonschema
import yaml

from done_cpta_ros import web

SPEC = yaml.safe_load(Path(web.__file__).with_name("openapi.yaml").read_bytes())


def check(value, name):
    """Fail unless `value` fits the schema of that name."""
    _validate(value, {"$ref": f"#/components/schemas/{name}"})


def check_reply(method, path, reply):
    """Fail unless the operation lists the reply's status, with a schema that its body fits."""
    response = SPEC["paths"][path][method.lower()]["responses"][str(reply.status)]
    if "$ref" in response:
        response = SPEC["components"]["responses"][response["$ref"].rpartition("/")[2]]
    _validate(reply.json, response["content"]["application/json"]["schema"])


def _validate(value, schema):
    jsonschema.validate(value, {**schema, "components": SPEC["components"]})
