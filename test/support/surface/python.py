"""The public Python names. `docs/python-api.md` lists the same ones."""

import dataclasses
import importlib
import inspect

import done_cpta_ros

PUBLIC = [
    *done_cpta_ros.__all__,
    "robot.contract.RouteKeeper",
    "robot.driver.Driver",
    "robot.driver.Outcome",
    "robot.driver.DONE",
    "robot.follower.Follower",
    "robot.handling.Handling",
    "robot.memory.Memory",
    *(
        f"dispatch.routes.{name}"
        for name in ("PARK", "CapacityReport", "RouteStop", "RouteUpdate", "StopReport")
    ),
    *(f"dispatch.site.{name}" for name in ("Pose", "RobotSpec", "Site", "StationSpec")),
]


def signatures():
    things = {}
    for path in PUBLIC:
        module, _, name = f"done_cpta_ros.{path}".rpartition(".")
        things[path] = getattr(importlib.import_module(module), name)
    from done_cpta_ros.model.orders import OrderRequest, PickRequest
    from done_cpta_ros.planning.plan import Route, Stop, Unassigned

    # These have no public import path, but public functions return them.
    for kind in (OrderRequest, PickRequest, Route, Stop, Unassigned):
        things[f"(returned) {kind.__name__}"] = kind
    for path, thing in things.items():
        if inspect.isclass(thing):
            yield from _class(path, thing)
        elif callable(thing):
            yield from _call(path, thing)
        else:
            yield f"{path} is {thing!r}"


def _class(path, kind):
    members = {name: one for name, one in inspect.getmembers(kind) if not name.startswith("_")}
    if issubclass(kind, Exception):
        yield from (f"{path} is a {base.__name__}" for base in kind.__mro__[1:])
        return
    if getattr(kind, "_is_protocol", False):  # users implement it, so it cannot grow
        yield f"{path} asks for {', '.join(members)}"
    else:
        yield from _call(path, kind)
    if issubclass(kind, tuple):  # users unpack it, so it cannot grow
        yield f"{path} unpacks to {', '.join(kind._fields)}"
    if dataclasses.is_dataclass(kind):
        yield from (f"{path} has {field.name}" for field in dataclasses.fields(kind))
    for name, member in members.items():
        if inspect.isfunction(member):
            yield from _call(f"{path}.{name}", member)
        elif isinstance(member, property):
            yield f"{path} has {name}"


def _call(path, function):
    parameters = inspect.signature(function).parameters.values()
    required = [one.name for one in parameters if one.default is one.empty]
    yield f"{path} requires ({', '.join(required)})"
    for number, one in enumerate(parameters, 1):
        place = "keyword" if one.kind == one.KEYWORD_ONLY else f"argument {number}"
        default = "" if one.default is one.empty else f" = {one.default!r}"
        yield f"{path} {place} is {one.name}{default}"
