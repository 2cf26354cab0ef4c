"""The standard's own schemas."""

import functools
import json

from jsonschema import Draft202012Validator

# Those of 2.0.0 are not among the data. Its successor's differ only in adding and respelling.
_FOLDERS = {"2.0.0": "2.1.0", "2.1.0": "2.1.0", "3.0.0": "3.0"}


@functools.cache
def _validator(path):
    return Draft202012Validator(json.loads(path.read_text()))


def check_message(data, topic, message):
    name = topic.rpartition("/")[2]
    _validator(data / "vda5050" / _FOLDERS[message["version"]] / f"{name}.schema").validate(message)
