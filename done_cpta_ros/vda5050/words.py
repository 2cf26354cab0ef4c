"""A vehicle's state in words for an operator."""

from __future__ import annotations

from done_cpta_ros.model.vda5050 import Vda5050
from done_cpta_ros.vda5050.contact import is_on_map
from done_cpta_ros.vda5050.state import Error, State

_MODES = {
    "INTERVENED": "an operator has taken over its controls",
    "STARTUP": "it is starting up",
    "TEACHIN": "it is in teach-in mode",
}


def is_automatic(state: State) -> bool:
    return state.mode in ("AUTOMATIC", "SEMIAUTOMATIC")


def hindrance(state: State, vehicle: Vda5050) -> str:
    """All that keeps it from working; empty if it can."""
    causes = []
    if state.emergency_stop:
        causes.append("its emergency stop is active")
    if not is_automatic(state):
        causes.append(_MODES.get(state.mode, f"it is in {state.mode.lower()} mode"))
    if fatal := [error for error in state.errors if error.level == "FATAL"]:
        causes.append(f"it has a fatal error: {_listed(fatal)}")
    if state.position is None:
        causes.append("it is not localised")
    elif not is_on_map(state.position, vehicle):
        causes.append(f"it is on the map {state.position.map!r}, not on {vehicle.map!r}")
    if state.paused:
        causes.append("it has been paused at the vehicle")
    return "; ".join(causes)


def remark(state: State) -> str:
    """What is worth knowing of a vehicle that can work."""
    remarks = ["something is in its protective field"] if state.field_violated else []
    if errors := [error for error in state.errors if not _answers_instant_action(error)]:
        remarks.append(f"it reports: {_listed(errors)}")
    return "; ".join(remarks)


def _answers_instant_action(error: Error) -> bool:
    """Such as a second cancel, sent while the answer to the first was on its way."""
    return error.type.replace("_", "").lower() == "noordertocancel"


def _listed(errors: list[Error]) -> str:
    """The latest first."""
    texts = [
        f"{error.description} ({error.type})" if error.description and error.type else error.text
        for error in reversed(errors)
    ]
    return ", ".join(list(dict.fromkeys(texts))[:3])
