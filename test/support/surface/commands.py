"""What a shell sees: flags, executables, launch arguments and the keys of `--json`."""

import argparse
import ast
import contextlib
import importlib
import io
import json
import re

from done_cpta_ros.cli.main import COMMANDS, main
from support.surface.interfaces import ROOT


def flags():
    for name in COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(f"done_cpta_ros.cli.{name}").add_arguments(parser)
        yield from _parser_facts(name, parser)


def _parser_facts(name, parser):
    required = [_label(one) for one in parser._actions if one.required and one.nargs != "*"]
    yield f"{name} requires [{', '.join(required)}]"
    positions = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, subparser in action.choices.items():
                yield from _parser_facts(f"{name} {word}", subparser)
        elif not isinstance(action, argparse._HelpAction):
            for word in action.option_strings or [f"argument {positions.index(action) + 1}"]:
                count = 1 if action.nargs is None else action.nargs
                default = str(action.default).replace(str(ROOT), "")
                yield f"{name} {word} takes {count}, default {default!r}"
                yield from (f"{name} {word} may be {choice}" for choice in action.choices or ())


def _label(action):
    return action.option_strings[0] if action.option_strings else "argument"


def executables():
    text = (ROOT / "CMakeLists.txt").read_text()
    names = re.findall(r"add_python_executable\(([\w-]+) ", text)
    for items in re.findall(r"foreach\(node IN ITEMS ([\w ]+)\)", text):
        names += items.split()
    return [f"executable {name}" for name in names]


def launch_arguments():
    """Read from the source, since `launch` has no wheel: each (name, default, description)."""
    for path in [*sorted(ROOT.glob("launch/*.py")), ROOT / "done_cpta_ros/nodes/launching.py"]:
        yield f"launch {path.name}"
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Tuple) and len(node.elts) == 3:
                name, default, text = (getattr(part, "value", None) for part in node.elts)
                if isinstance(name, str) and isinstance(text, str) and " " in text:
                    yield f"launch {path.name} {name}, default {default!r}"


def json_keys(folder):
    site, orders = folder / "site.yaml", folder / "orders.csv"
    site.write_text("stations: {dock: {x: 0, y: 0}}\nrobots: {r1: {capacity: 5, speed: 1}}\n")
    orders.write_text("order,x,y,demand,due_in\nlate,3,4,1,1\nheavy,1,1,50,\n")
    for words in (["plan", site, "--orders", orders], ["simulate", site, "--hours", "0.05"]):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            main([*map(str, words), "--json"])
        yield from _keys(words[0], json.loads(printed.getvalue()))

    from done_cpta_ros.studies.bench_report import Run, Summary

    for table in (Run, Summary):
        yield from (f"bench {table.__name__} column {name}" for name in table._fields)


def _keys(path, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from _keys(f"{path}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(f"{path}[]", inner)
