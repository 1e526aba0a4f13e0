"""Parts as frozen dataclasses, gear geometry and closed-form models. Units: N, mm, MPa.

Every name is imported on first use, so that the command line starts without NumPy and SciPy.
"""

import importlib
from typing import TYPE_CHECKING

from analytic.errors import InputError as InputError

if TYPE_CHECKING:  # the two tables again, for type checkers and editors
    from analytic.carriers import annular_plate as annular_plate
    from analytic.carriers import carrier_book as carrier_book
    from analytic.carriers import carrier_energy as carrier_energy
    from analytic.carriers import load_sharing as load_sharing
    from analytic.carriers import pin as pin
    from analytic.dynamics import floquet as floquet
    from analytic.dynamics import inertia as inertia
    from analytic.dynamics import lumped_stage as lumped_stage
    from analytic.dynamics import parametric as parametric
    from analytic.dynamics import phasing as phasing
    from analytic.dynamics import precession as precession
    from analytic.parts.carriers.bridge import RoundBridge as RoundBridge
    from analytic.parts.carriers.bridge import SectorBridge as SectorBridge
    from analytic.parts.carriers.bridge import TrapezoidBridge as TrapezoidBridge
    from analytic.parts.carriers.carrier import Carrier as Carrier
    from analytic.parts.carriers.carrier import Cheek as Cheek
    from analytic.parts.carriers.pin import Pin as Pin
    from analytic.parts.gears.cut_gear import CutGear as CutGear
    from analytic.parts.gears.gear import Gear as Gear
    from analytic.parts.gears.gear_pair import GearPair as GearPair
    from analytic.parts.gears.internal_gear import InternalGear as InternalGear
    from analytic.parts.gears.spline import SplineJoint as SplineJoint
    from analytic.parts.material import Material as Material
    from analytic.parts.ring import JoinedShell as JoinedShell
    from analytic.parts.ring import PlainRing as PlainRing
    from analytic.parts.rings.loads import PointForce as PointForce
    from analytic.parts.rings.loads import RingLoad as RingLoad
    from analytic.parts.stages.train import Train as Train
    from analytic.rings import gear_rim as gear_rim
    from analytic.rings import gutyria as gutyria
    from analytic.rings import held_ring as held_ring
    from analytic.rings import peak_stress as peak_stress
    from analytic.rings import planet_rim as planet_rim
    from analytic.rings import ring_supports as ring_supports
    from analytic.rings import ring_vibration as ring_vibration
    from analytic.rings import stiffening as stiffening
    from analytic.rings.gutyria import GutyriaRing as GutyriaRing
    from analytic.rings.planet_rim import PlanetRim as PlanetRim
    from analytic.rings.ring_loading import RingLoading as RingLoading
    from analytic.rings.stiffening import equivalent_ring as equivalent_ring
    from analytic.rings.stiffening import stiffening_factor as stiffening_factor
    from analytic.rings.thick_ring import ThickRing as ThickRing
    from analytic.rings.thin_ring import ThinRing as ThinRing
    from analytic.shells import coupling as coupling
    from analytic.shells import shell as shell
    from analytic.shells.shell import Band as Band
    from analytic.shells.shell import Shell as Shell
    from analytic.teeth import face_load as face_load
    from analytic.teeth import helical as helical
    from analytic.teeth import iso6336 as iso6336
    from analytic.teeth import sainsot as sainsot
    from analytic.teeth import spline as spline
    from analytic.teeth import tooth_compliance as tooth_compliance

_NAMES = {
    "parts.material": ["Material"],
    "parts.ring": ["PlainRing", "JoinedShell"],
    "parts.gears.gear": ["Gear"],
    "parts.gears.cut_gear": ["CutGear"],
    "parts.gears.internal_gear": ["InternalGear"],
    "parts.gears.gear_pair": ["GearPair"],
    "parts.stages.train": ["Train"],
    "parts.carriers.carrier": ["Carrier", "Cheek"],
    "parts.carriers.bridge": ["SectorBridge", "TrapezoidBridge", "RoundBridge"],
    "parts.carriers.pin": ["Pin"],
    "parts.gears.spline": ["SplineJoint"],
    "parts.rings.loads": ["RingLoad", "PointForce"],
    "rings.ring_loading": ["RingLoading"],
    "errors": ["InputError"],
    "rings.thin_ring": ["ThinRing"],
    "rings.thick_ring": ["ThickRing"],
    "rings.gutyria": ["GutyriaRing"],
    "rings.planet_rim": ["PlanetRim"],
    "shells.shell": ["Shell", "Band"],
    "rings.stiffening": ["equivalent_ring", "stiffening_factor"],
}
"""The public classes and functions, by the module that holds them."""

_FAMILIES = {
    "rings.": [
        "gutyria",
        "stiffening",
        "peak_stress",
        "held_ring",
        "ring_supports",
        "ring_vibration",
        "gear_rim",
        "planet_rim",
    ],
    "shells.": ["shell", "coupling"],
    "carriers.": ["carrier_book", "carrier_energy", "annular_plate", "pin", "load_sharing"],
    "teeth.": ["iso6336", "tooth_compliance", "sainsot", "face_load", "helical", "spline"],
    "dynamics.": ["inertia", "floquet", "parametric", "phasing", "lumped_stage", "precession"],
    "": ["strength", "exact"],
}
"""The public modules of closed forms, by folder. The `__all__` of each lists what is public in it."""

__all__ = [name for names in (*_NAMES.values(), *_FAMILIES.values()) for name in names]


def __getattr__(name: str) -> object:
    for module, names in _NAMES.items():
        if name in names:
            return getattr(importlib.import_module(f"analytic.{module}"), name)
    for folder, names in _FAMILIES.items():
        if name in names:
            return importlib.import_module(f"analytic.{folder}{name}")
    raise AttributeError(f"module 'analytic' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
