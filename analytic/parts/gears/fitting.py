"""Choosing the dimensions that a user leaves open, so that the gears and their meshes pass their own checks.

A gear starts from the standard rack. Each check that fails offers the value that would fit, and an open
dimension takes it. A given one is never changed: it is refused, with a value that was tried and found to fit.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, TypeVar

from analytic.errors import Faults, InputError, Misfit, joined, within
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.cutter import Shaper
from analytic.parts.gears.gear import MIN_TEETH, Gear
from analytic.parts.gears.gear_pair import Fouling

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)
Keys = Mapping[str, Any]
"""The arguments of a gear. One that is None is open: the fitter chooses it."""
Assemble = Callable[[dict[str, Any]], T]
"""A function that puts the named gears in mesh."""

_DIMENSIONS = ("tip_diameter", "root_diameter")
_ATTEMPTS = 40


class Choice(NamedTuple):
    """The value chosen for a key that the input left open."""

    key: str
    value: float
    unit: str
    why: str


@dataclass(frozen=True)
class Fitted(Generic[T_co]):
    parts: T_co
    choices: tuple[Choice, ...]


def cut_gear(keys: Keys) -> CutGear:
    """The gear of these arguments, with a rim that ISO 6336-3 counts as thick if `body_diameter` is open.

    A ring gets 4 modules; another gear a bore of half its root diameter, or less to keep a rim of 3 modules.
    """
    if keys["body_diameter"] is not None:
        return CutGear(**keys)
    module, side = keys["module"], -1 if keys["internal"] else 1
    reference = module * keys["teeth"] / math.cos(math.radians(keys["helix_angle"]))
    root = keys["root_diameter"] or reference - 2 * side * module * (1.25 - keys["profile_shift"])
    body = root + 8 * module if keys["internal"] else max(min(root / 2, root - 6 * module), root / 4)
    return CutGear(**{**keys, "body_diameter": abs(float(f"{body:.4g}"))})


def fitted(
    specs: Mapping[str, Keys],
    assemble: Assemble[T],
    make: Callable[[Keys], Gear] = cut_gear,
    *,
    clear_fillets: bool = False,
) -> Fitted[T]:
    """The gears of `specs`, by name, fitted and assembled. Faults are named `gear.key`, by given keys only.

    With `clear_fillets`, an open tip that grazes its mate's fillet is shortened too, if the gears still mesh then.
    """
    fitter = _Fitter(specs, assemble, make, clear_fillets)
    try:
        return fitter.with_any_cutter({})
    except InputError as error:
        raise joined(fitter.explained(fault, error) for fault in error.faults) from None


@dataclass(frozen=True)
class _Fitter(Generic[T]):
    specs: Mapping[str, Keys]
    assemble: Assemble[T]
    make: Callable[[Keys], Gear]
    clear_fillets: bool

    def with_any_cutter(self, start: Mapping[str, Choice]) -> Fitted[T]:
        """The gears fitted with the default shaper or, if that fails, with another."""
        try:
            return self._settle(start)
        except InputError:
            for choice in self._other_shapers():
                try:
                    return self._settle({**start, choice.key: choice})
                except InputError:
                    continue
            raise

    def explained(self, fault: InputError, whole: InputError) -> InputError:
        """The fault under a key that was given, with a value for it that passes every check, if one is found."""
        if self._is_open(fault.field):
            gear = self._gear_of(fault.field)
            key = "profile_shift" if self.specs[gear].get("profile_shift") else "teeth"
            problem = fault.problem if isinstance(fault, Misfit) else fault.cause
            return InputError(f"{gear}.{key}", f"no {fault.field.rpartition('.')[2]} fits this gear: {problem}")
        if isinstance(fault, Misfit) and fault.field.endswith(_DIMENSIONS):
            offers = {f.field: f.fits for f in whole.faults if isinstance(f, Misfit) and f.field.endswith(_DIMENSIONS)}
            return Misfit(fault.field, fault.problem, self._tried(offers).get(fault.field, fault.fits))
        if fault.field == "centre_distance" and "contact ratio" in fault.cause and not isinstance(fault, Misfit):
            return self._short_path(fault)
        return fault

    def _short_path(self, fault: InputError) -> InputError:
        """Blame a contact ratio under 1 on a given tip if its default mends it, and else on shift or teeth."""
        named = sorted((name for name in self.specs if f"{name} " in fault.cause), key=lambda n: self.specs[n]["teeth"])
        for key in (f"{name}.tip_diameter" for name in named if self.specs[name].get("tip_diameter")):
            if fits := self._tried({key: None}).get(key):
                return Misfit(key, fault.cause, fits)
        shifted = [name for name in named if self.specs[name].get("profile_shift")]
        key = f"{shifted[0]}.profile_shift" if shifted else f"{named[0]}.teeth"
        return InputError(key, f"{fault.cause}; more teeth, or other shifts, would lengthen the path of contact")

    def _tried(self, offers: Mapping[str, float | None]) -> dict[str, float]:
        """The values that the offered keys take when left open, starting from the offers; empty if none fit."""
        specs = {
            name: {key: None if f"{name}.{key}" in offers else value for key, value in keys.items()}
            for name, keys in self.specs.items()
        }
        start = {key: Choice(key, value, "mm", "") for key, value in offers.items() if value is not None}
        try:
            found = replace(self, specs=specs).with_any_cutter(start)
        except InputError:
            return {}
        return {choice.key: choice.value for choice in found.choices}

    def _settle(self, start: Mapping[str, Choice]) -> Fitted[T]:
        changed, grazing = dict(start), None
        for attempt in range(_ATTEMPTS):
            gears: dict[str, Gear] = {}
            try:
                self._make_gears(changed, gears)
                found = Fitted(self.assemble(gears), self._choices(gears, changed))
            except InputError as error:
                remedies = [choice for fault in error.faults if (choice := self._remedy(fault, gears))]
                if not remedies or attempt == _ATTEMPTS - 1:
                    if grazing:
                        return grazing
                    raise
            else:
                pairs = getattr(found.parts, "meshes", {}).values() if self.clear_fillets else ()
                faults = (fault for pair in pairs for fault in pair.tip_faults(grazing=True))
                remedies, grazing = [choice for fault in faults if (choice := self._remedy(fault, gears))], found
                if not remedies or attempt == _ATTEMPTS - 1:
                    return found
            changed |= {choice.key: choice for choice in remedies}
        raise AssertionError("the last attempt returns or raises")

    def _make_gears(self, changed: Mapping[str, Choice], gears: dict[str, Gear]) -> None:
        faults = Faults()
        for name, keys in self.specs.items():
            chosen = {key: changed[f"{name}.{key}"].value for key in keys if f"{name}.{key}" in changed}
            with faults.noting(), within(name):
                gears[name] = self.make({**keys, **chosen})
        faults.raise_any()

    def _remedy(self, fault: InputError, gears: Mapping[str, Gear]) -> Choice | None:
        if isinstance(fault, Fouling):
            name = self._gear_of(fault.field)
            name = name if name in gears else next(iter(gears))  # a ring that is given leaves it to its pinion
            key, why = f"{name}.tip_diameter", "Shortened, or the tips would foul as they leave the mesh"
            shorter = float(f"{2 * gears[name].tip_radius - 0.1 * gears[name].side * gears[name].module:.6g}")
            return Choice(key, shorter, "mm", why) if self._is_open(key) else None
        if isinstance(fault, Misfit) and self._is_open(fault.field):
            return Choice(fault.field, fault.fits, "mm", f"Fitted; at the standard size {fault.problem}")
        return None

    def _other_shapers(self) -> list[Choice]:
        return [
            Choice(
                f"{name}.cutter_teeth", teeth, "", "Fitted; a shaper of half the ring's teeth leaves no gear that fits"
            )
            for name, keys in self.specs.items()
            if keys.get("internal") and self._is_open(f"{name}.cutter_teeth") and not keys["fillet_radius"]
            for teeth in dict.fromkeys(round(share * keys["teeth"]) for share in (0.35, 0.65, 0.25, 0.8))
            if teeth >= MIN_TEETH
        ]

    def _gear_of(self, field: str) -> str:
        return field.rpartition(".")[0]

    def _is_open(self, field: str) -> bool:
        name, _, key = field.rpartition(".")
        return key in self.specs.get(name, {}) and self.specs[name][key] is None

    def _choices(self, gears: Mapping[str, Gear], changed: Mapping[str, Choice]) -> tuple[Choice, ...]:
        choices = []
        for name, gear in gears.items():
            for key, (value, unit, why) in _standard_values(gear).items():
                if self._is_open(f"{name}.{key}"):
                    shown = key.replace("body", "outer" if gear.internal else "bore")
                    choices.append(changed.get(f"{name}.{key}") or Choice(f"{name}.{shown}", value, unit, why))
            if gear.solid:
                why = "A solid gear has no bore, so its shaft is taken to grip this circle"
                choices.append(Choice(f"{name}, held on diameter", 2 * gear.seat_radius, "mm", why))
        return tuple(choices)


def _standard_values(gear: Gear) -> dict[str, tuple[float, str, str]]:
    addendum = gear.side * (gear.tip_radius - gear.reference_radius) / gear.module - gear.profile_shift
    tip = "Addendum of 1 module" if math.isclose(addendum, 1) else "Shortened to where the involute begins"
    values = {
        "tip_diameter": (2 * gear.tip_radius, "mm", tip),
        "root_diameter": (2 * gear.root_radius, "mm", "Dedendum of 1.25 modules"),
        "body_diameter": (gear.body_diameter, "mm", "Assumed: a rim that ISO 6336-3 counts as thick"),
    }
    if gear.fillet_radius:
        return values
    if isinstance(gear.cutter, Shaper):
        values["cutter_teeth"] = (gear.cutter.teeth, "", "Half the ring's teeth, at most 40")
    full = gear.cutter.land(gear.rounding) < 1e-9 * gear.module
    values["cutter_tip_radius"] = (gear.rounding, "mm", "A full round" if full else "The standard rounding")
    return values
