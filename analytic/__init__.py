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
    # Parts
    "Material": "parts.material",
    "PlainRing": "parts.ring",
    "JoinedShell": "parts.ring",
    "Gear": "parts.gears.gear",
    "CutGear": "parts.gears.cut_gear",
    "InternalGear": "parts.gears.internal_gear",
    "GearPair": "parts.gears.gear_pair",
    "Train": "parts.stages.train",
    "Carrier": "parts.carriers.carrier",
    "Cheek": "parts.carriers.carrier",
    "SectorBridge": "parts.carriers.bridge",
    "TrapezoidBridge": "parts.carriers.bridge",
    "RoundBridge": "parts.carriers.bridge",
    "Pin": "parts.carriers.pin",
    "SplineJoint": "parts.gears.spline",
    "RingLoad": "parts.rings.loads",
    "PointForce": "parts.rings.loads",
    "RingLoading": "rings.ring_loading",
    "InputError": "errors",
    # Closed forms
    "ThinRing": "rings.thin_ring",
    "ThickRing": "rings.thick_ring",
    "GutyriaRing": "rings.gutyria",
    "PlanetRim": "rings.planet_rim",
    "Shell": "shells.shell",
    "Band": "shells.shell",
    "equivalent_ring": "rings.stiffening",
    "stiffening_factor": "rings.stiffening",
}
"""Each public class or function, and the module that holds it."""

_FAMILIES = {
    "gutyria": "rings.gutyria",
    "stiffening": "rings.stiffening",
    "peak_stress": "rings.peak_stress",
    "held_ring": "rings.held_ring",
    "ring_supports": "rings.ring_supports",
    "ring_vibration": "rings.ring_vibration",
    "gear_rim": "rings.gear_rim",
    "planet_rim": "rings.planet_rim",
    "shell": "shells.shell",
    "coupling": "shells.coupling",
    "carrier_book": "carriers.carrier_book",
    "carrier_energy": "carriers.carrier_energy",
    "annular_plate": "carriers.annular_plate",
    "pin": "carriers.pin",
    "load_sharing": "carriers.load_sharing",
    "iso6336": "teeth.iso6336",
    "tooth_compliance": "teeth.tooth_compliance",
    "sainsot": "teeth.sainsot",
    "face_load": "teeth.face_load",
    "helical": "teeth.helical",
    "spline": "teeth.spline",
    "inertia": "dynamics.inertia",
    "floquet": "dynamics.floquet",
    "parametric": "dynamics.parametric",
    "phasing": "dynamics.phasing",
    "lumped_stage": "dynamics.lumped_stage",
    "precession": "dynamics.precession",
    "strength": "strength",
    "exact": "exact",
}
"""Each public module of closed forms. Its `__all__` lists what is public in it."""

__all__ = [*_NAMES, *_FAMILIES]


def __getattr__(name: str) -> object:
    if name in _NAMES:
        return getattr(importlib.import_module(f"analytic.{_NAMES[name]}"), name)
    if name in _FAMILIES:
        return importlib.import_module(f"analytic.{_FAMILIES[name]}")
    raise AttributeError(f"module 'analytic' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
