"""Parts dataclasses, gear geometry and closed-form models. Units: N, mm, MPa.

Every name is imported on first use, so that the command line starts without NumPy and SciPy.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from analytic.errors import InputError

if TYPE_CHECKING:
    from analytic import exact, strength
    from analytic.carriers import annular_plate, carrier_book, carrier_energy, load_sharing, pin
    from analytic.dynamics import floquet, inertia, lumped_stage, parametric, phasing, precession
    from analytic.parts.carriers.bridge import RoundBridge, SectorBridge, TrapezoidBridge
    from analytic.parts.carriers.carrier import Carrier, Cheek
    from analytic.parts.carriers.pin import Pin
    from analytic.parts.gears.cut_gear import CutGear
    from analytic.parts.gears.gear import Gear
    from analytic.parts.gears.gear_pair import GearPair
    from analytic.parts.gears.internal_gear import InternalGear
    from analytic.parts.gears.spline import SplineJoint
    from analytic.parts.material import Material
    from analytic.parts.ring import JoinedShell, PlainRing
    from analytic.parts.rings.loads import PointForce, RingLoad
    from analytic.parts.stages.train import Train
    from analytic.rings import (
        gear_rim,
        gutyria,
        held_ring,
        peak_stress,
        planet_rim,
        ring_supports,
        ring_vibration,
        stiffening,
    )
    from analytic.rings.gutyria import GutyriaRing
    from analytic.rings.planet_rim import PlanetRim
    from analytic.rings.ring_loading import RingLoading
    from analytic.rings.stiffening import equivalent_ring, stiffening_factor
    from analytic.rings.thick_ring import ThickRing
    from analytic.rings.thin_ring import ThinRing
    from analytic.shells import coupling, shell
    from analytic.shells.shell import Band, Shell
    from analytic.teeth import face_load, helical, iso6336, sainsot, spline, tooth_compliance

__all__ = [
    "Band",
    "Carrier",
    "Cheek",
    "CutGear",
    "Gear",
    "GearPair",
    "GutyriaRing",
    "InputError",
    "InternalGear",
    "JoinedShell",
    "Material",
    "Pin",
    "PlainRing",
    "PlanetRim",
    "PointForce",
    "RingLoad",
    "RingLoading",
    "RoundBridge",
    "SectorBridge",
    "Shell",
    "SplineJoint",
    "ThickRing",
    "ThinRing",
    "Train",
    "TrapezoidBridge",
    "annular_plate",
    "carrier_book",
    "carrier_energy",
    "coupling",
    "equivalent_ring",
    "exact",
    "face_load",
    "floquet",
    "gear_rim",
    "gutyria",
    "held_ring",
    "helical",
    "inertia",
    "iso6336",
    "load_sharing",
    "lumped_stage",
    "parametric",
    "peak_stress",
    "phasing",
    "pin",
    "planet_rim",
    "precession",
    "ring_supports",
    "ring_vibration",
    "sainsot",
    "shell",
    "spline",
    "stiffening",
    "stiffening_factor",
    "strength",
    "tooth_compliance",
]
"""Classes, functions, and the families of closed forms, which are modules that each have an `__all__`."""

_FAMILY_FOLDERS = ("", ".rings", ".shells", ".carriers", ".teeth", ".dynamics")
_HOMES = {
    "parts": ("material", "ring", "rings.loads", "carriers.pin", "carriers.bridge", "carriers.carrier", "stages.train"),
    "parts.gears": ("gear", "cut_gear", "internal_gear", "gear_pair", "spline"),
    "rings": ("thick_ring", "stiffening", "gutyria", "planet_rim"),
}
"""By folder, the modules in which the classes and functions are sought."""


def __getattr__(name: str) -> object:
    if name in __all__:
        for folder in _FAMILY_FOLDERS:
            if find_spec(family := f"analytic{folder}.{name}"):
                return import_module(family)
        for folder, modules in _HOMES.items():
            for module in modules:
                if found := getattr(import_module(f"analytic.{folder}.{module}"), name, None):
                    return found
    raise AttributeError(f"module 'analytic' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
