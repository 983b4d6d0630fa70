"""What the names of metrics and the values of parameters say of their units."""

import re
from collections.abc import Iterable, Sequence

from ..text import BYTE_UNITS, RATE_UNITS, TIME_UNITS, Unit, unit_for

NO_UNIT = Unit(1, "")

_BY_ENDING = {"_s": TIME_UNITS, "_bps": RATE_UNITS, "_percent": [Unit(1, "%")],
              "_km": [Unit(1, "km")]}
_KEY = re.compile(r"[\w-]+")


def words(name: str) -> str:
    """`control.channel.loss` is "channel loss", and `delay_max_s` "delay max". Free text stays."""
    if not _KEY.fullmatch(name.rpartition(".")[2]):
        return name
    ending = next((ending for ending in _BY_ENDING if name.endswith(ending)), "")
    return " ".join(part.replace("_", " ") if _KEY.fullmatch(part) else part
                    for part in name.removesuffix(ending).split(".")[-2:]).removeprefix("control ")


def heading(names: Iterable[str]) -> str:
    text = ", ".join(names)
    return text[:1].upper() + text[1:]


def unit_of(metrics: Sequence[str], values: Iterable[float]) -> Unit:
    """None, unless the metrics agree."""
    largest = max((abs(value) for value in values), default=0.0)
    if all("bytes" in metric.split("_") for metric in metrics):
        return unit_for(largest, BYTE_UNITS)
    return next((unit_for(largest, units) for ending, units in _BY_ENDING.items()
                 if all(metric.endswith(ending) for metric in metrics)), NO_UNIT)


def titled(label: str, unit: Unit) -> str:
    return f"{label} ({unit.name})" if unit.name else label


def as_numbers(values: Sequence[str]) -> tuple[list[float], Unit] | None:
    """If the values of a parameter are numbers that all have the same unit, or none."""
    found = [re.fullmatch(r"(-?\d+\.?\d*(?:[eE][-+]?\d{1,2})?) ?([^\W\d_]*(?:/s)?|%)", value)
             for value in values]
    parts = [match.groups() for match in found if match]
    if len(parts) < len(values) or len({unit for _, unit in parts}) != 1:
        return None
    return [float(number) for number, _ in parts], Unit(1, parts[0][1])
