"""Case-file values: a plain number in the standard unit, or a string that carries its own."""

import math
import re
import threading
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, Field

from fem_check.case import spellings
from fem_check.case.numbers import read_number, tidy

if TYPE_CHECKING:
    import pint

_LARGEST = 1e15
_PER_INCH = "1/in"
_PART = r"(?:\d+(?:[.,]\d*)?|\.\d+)"
_SEXAGESIMAL = re.compile(rf"""([-+]?)(\d+) ?° ?({_PART}) ?' ?(?:({_PART}) ?(?:"|''))?""")
USUAL = {
    ("N*m", "N*mm"): 1e3,
    ("kN*m", "N*mm"): 1e6,
    ("kN", "N"): 1e3,
    ("kN/mm", "N/mm"): 1e3,
    ("GPa", "MPa"): 1e3,
    (tidy("µm"), "mm"): 1e-3,
    ("kg/m^3", "t/mm^3"): 1e-12,
}
"""Factors that most files need, and that are not worth loading Pint for."""
_pint_lock = threading.Lock()  # a registry fills its caches, and defines prefixed units, as it is used


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint  # half a second, which a file of plain numbers need not pay

    return pint.UnitRegistry()


def convert(value: object, unit: str) -> float:
    """`value` as a finite number of `unit`; a `ValueError` says why it is not one."""
    if isinstance(value, str):
        number = _parse(value, unit)
    elif isinstance(value, bool) or not hasattr(value, "__float__"):
        raise ValueError(f"must be a number{f' (in {unit}) or a string with a unit' if unit else ''}, not {value!r}")
    elif isinstance(value, int) and value.bit_length() > 1000:
        raise ValueError("must be finite, but has hundreds of digits")
    else:
        number = float(value)
    if not math.isfinite(number):
        raise ValueError(f"must be finite, not {value}")
    return number


def factor(given: str, unit: str) -> float | None:
    """How many of `unit` make one of `given`; None if that is no unit of the same kind."""
    try:
        return _factor(tidy(given), unit)
    except ValueError:
        return None


def _parse(text: str, unit: str) -> float:
    if unit == "degree" and (angle := _SEXAGESIMAL.fullmatch(tidy(text))):
        sign, *parts = angle.groups("0")
        degrees, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
        if max(minutes, seconds) >= 60:
            raise ValueError(f"{text!r} has 60 or more minutes or seconds")
        return (-1 if sign == "-" else 1) * (degrees + minutes / 60 + seconds / 3600)
    written = read_number(text)
    if not written:
        raise ValueError(f"{text!r} is not a number followed by a unit")
    number = float(written.plain())
    if written.is_fraction and not written.unit:
        raise ValueError(f'{text!r} is ambiguous; a fraction needs its unit, as in "5/16 in"')
    if written.is_fraction and unit == _PER_INCH and number < 1:
        raise ValueError(f"{text!r} is ambiguous; of a spline's two pitches, give the first")
    if not written.unit:
        return number
    try:
        return number * _factor(written.unit, unit)
    except ValueError as error:
        raise ValueError(f"{text!r} cannot be converted to {unit or 'a pure number'}: {error}") from None


@lru_cache(1024)
def _factor(given: str, unit: str) -> float:
    if given == unit:
        return 1.0
    if (given, unit) in USUAL:
        return USUAL[given, unit]
    with _pint_lock:
        registry = _registry()
        meanings = _meanings(given, angle=unit == "degree")
        for meaning in meanings:
            if unit == "rpm" and meaning in (registry.minute**-1, registry.hertz):
                meaning = meaning * registry.revolution  # Pint would count radians
            if _same_kind(meaning, unit):
                return float(registry.Quantity(1.0, meaning).to(unit).magnitude)
        raise ValueError(_why_not(meanings, unit))


def _meanings(given: str, angle: bool) -> list["pint.Unit"]:
    meanings = []
    for expression in spellings.readings(given, angle):
        try:
            meaning = _registry().parse_units(expression)
            in_proportion = _registry().Quantity(0.0, meaning).to_root_units().magnitude == 0  # unlike dB and °C
        except Exception:  # Pint's parser fails in many ways
            continue
        if in_proportion:
            meanings.append(meaning)
    return meanings


def _same_kind(meaning: "pint.Unit", unit: str) -> bool:
    """Whether both have the same root units. By dimension alone, Pint would take % for degrees, and rad/s for Hz."""
    return _registry().get_root_units(meaning)[1] == _registry().get_root_units(unit)[1]


def _why_not(meanings: list["pint.Unit"], unit: str) -> str:
    advice = {
        ("mm", _PER_INCH): "a diametral pitch goes under the key `diametral_pitch`",
        (_PER_INCH, "mm"): "a module goes under the key `module`",
        ("rpm", "1/s"): "it is ambiguous between revolutions and radians; write rev/s or rad/s",
        ("N", "kg"): "that is a mass; for its weight write kgf",
    }
    for (wanted, found), text in advice.items():
        if unit == wanted and any(_same_kind(meaning, found) for meaning in meanings):
            return text
    return "its unit is of another kind" if meanings else "its unit is not known"


@dataclass(frozen=True)
class In:
    """Validator of a value in `unit`. Sizes are kept where their powers neither overflow nor vanish."""

    unit: str

    def __call__(self, value: object) -> float:
        number = convert(value, self.unit)
        if abs(number) > _LARGEST:
            raise ValueError(f"{value} is too large for any part: the limit is {_LARGEST:g} {self.unit}".strip())
        return number if abs(number) > 1 / _LARGEST else 0.0


def _whole(value: object) -> int:
    number = convert(value, "")
    if not number.is_integer():
        raise ValueError(f"must be a whole number, not {value}")
    return int(number)


Count = Annotated[int, BeforeValidator(_whole)]
Number = Annotated[float, BeforeValidator(In(""))]
Length = Annotated[float, BeforeValidator(In("mm"))]
Gap = Annotated[Length, "gap"]
"""A length that is a clearance or an error of manufacture, and so a matter of micrometres."""
Angle = Annotated[float, BeforeValidator(In("degree"))]
Force = Annotated[float, BeforeValidator(In("N"))]
Torque = Annotated[float, BeforeValidator(In("N*mm"))]
Stress = Annotated[float, BeforeValidator(In("MPa"))]
LineLoad = Annotated[float, BeforeValidator(In("N/mm"))]
Compliance = Annotated[float, BeforeValidator(In("µm*mm/N"))]
Stiffness = Annotated[float, BeforeValidator(In("N/mm"))]
BedStiffness = Annotated[float, BeforeValidator(In("N/mm/µm"))]
DiametralPitch = Annotated[float, BeforeValidator(In(_PER_INCH))]
Speed = Annotated[float, BeforeValidator(In("rpm"))]
Inertia = Annotated[float, BeforeValidator(In("kg*m^2"))]
Density = Annotated[float, BeforeValidator(In("t/mm^3"))]
POSITIVE = Field(gt=0)
