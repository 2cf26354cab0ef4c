"""The titles under which exports give each of our columns, and the units that they may add."""

from __future__ import annotations

import re
from typing import NamedTuple

KILOGRAMS = {"kg": 1.0, "kgs": 1.0, "g": 1e-3, "t": 1e3, "lb": 0.45359237, "lbs": 0.45359237}
KILOGRAMS |= {"oz": KILOGRAMS["lb"] / 16, "grams": 1e-3, "pounds": KILOGRAMS["lb"]}
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
_SECONDS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "min": 60.0, "minutes": 60.0}
_SECONDS |= {"h": 3600.0, "hours": 3600.0}
_ID = {"id": 1.0}

# Each column, with the words that may end its title, as in "Demand (lb)" or "Order ID".
COLUMNS: dict[str, dict[str, float]] = {
    "order": _ID,
    "pick": _ID,
    "location": _ID,
    "x": _METRES,
    "y": _METRES,
    "demand": KILOGRAMS,
    "quantity": {"pcs": 1.0, "units": 1.0, "ea": 1.0},
    "unit_weight": KILOGRAMS,
    "weight_unit": {},
    "station": _ID,
    "priority": {},
    "due_in": _SECONDS,
    "at": _SECONDS,
}
WEIGHT = "weight"  # of a row or of a unit: the title does not say

_COMMON = {
    "order": "order number, order no, order nr, order num, order ref, order reference, order code, "
    "order name, order key, sales order, sales order number, sales order no, so number, auftrag, "
    "auftragsnummer, auftrags nr, auftrag nr, bestellnummer, commande, n° commande, "
    "numéro de commande, pedido, número de pedido, ordernummer",
    "location": "bin, bin code, bin location, bin number, bin no, bin name, storage bin, "
    "source bin, from bin, pick bin, loc, location code, location name, pick location, "
    "picking location, source location, from location, storage location, shelf, slot, "
    "lagerplatz, stellplatz, emplacement, ubicación, locatie",
    "x": "pos x, x pos, position x, x position, x coord, coord x, x coordinate, location x, pick x",
    "y": "pos y, y pos, position y, y position, y coord, coord y, y coordinate, location y, pick y",
    "demand": "line weight, total line weight, line total weight, extended weight, "
    "total weight, weight total, gesamtgewicht, poids total, peso total",
    "quantity": "qty, units, pieces, pcs, pick qty, pick quantity, qty to pick, quantity to pick, "
    "order qty, order quantity, ordered qty, ordered quantity, qty ordered, quantity ordered, "
    "item quantity, menge, anzahl, stück, quantité, qté, cantidad, aantal",
    "unit_weight": "unit wt, weight per unit, weight each, each weight, piece weight, "
    "weight per piece, weight per item, kg per unit, stückgewicht, einzelgewicht, "
    "poids unitaire, peso unitario",
    "weight_unit": "weight uom, unit of weight, wt uom, gewichtseinheit",
    WEIGHT: "weight, wt, mass, kg, gross weight, net weight, item weight, product weight, gewicht, "
    "poids, peso",
    "station": "dock, dock door, destination, pack station, packing station, drop off",
    "priority": "prio, order priority, priorität, priorité, prioridad",
    "due_in": "due, due date, due by, due at, deadline",
}


class Meaning(NamedTuple):
    """What a title stands for."""

    column: str
    distance: int  # 0 for our name as it is, 1 with another unit or spelling, 2 for a common name


def words_of(title: str) -> list[str]:
    """The words of `Unit_Weight (kg)` and `unitWeightKg` alike."""
    return _split(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:100]))


def spelling(title: str) -> str:
    """What is left of a title without case, spaces and punctuation."""
    return "".join(_split(title))


def meaning(title: str) -> Meaning | None:
    if column := _PLAIN.get("_".join(_split(title))):
        return Meaning(column, 0)
    words = words_of(title)
    if whole := _KNOWN.get("".join(words)):
        return whole
    stem = words[:-2] if words[-2:-1] == ["in"] else words[:-1]  # as in "Weight in kg"
    for found in (_KNOWN.get("".join(words[:-1])), _KNOWN.get("".join(stem))):
        if found and words[-1] in COLUMNS.get(found.column, KILOGRAMS):
            return found
    return None


def scale(title: str, column: str) -> float:
    """What turns the column's numbers into metres, kilograms or seconds."""
    words = words_of(title)
    # One letter is a unit only at the end or in brackets: "G. Weight" is the gross weight.
    letters = [*words[1:][-1:], *re.findall(r"[(\[](\w)[)\]]", title.lower())]
    units = (COLUMNS[column].get(word) for word in words[::-1] if word[1:] or word in letters)
    return next((unit for unit in units if unit), 1.0)


def _split(title: str) -> list[str]:
    return re.findall(r"[^\W_]+", title[:100].lower())


_PLAIN = {
    spelt: column
    for column, units in COLUMNS.items()
    for spelt in (column, spelling(column), *(f"{column}_{unit}" for unit in list(units)[:1]))
}
_KNOWN = {
    spelling(title): Meaning(column, 2)
    for column, titles in _COMMON.items()
    for title in titles.split(", ")
} | {spelling(column): Meaning(column, 1) for column in COLUMNS}
