"""Mass properties of gears and carriers, integrated over their meshes."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from analytic.parts.carriers.carrier import Carrier
from analytic.parts.carriers.pin import Pin
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.material import Material
from fem_check.fe.core.body import Body, Theory
from fem_check.fe.core.energy import mass_properties
from fem_check.models.carrier import MAX_UNKNOWNS_A_SECTOR, capped_carrier_size
from fem_check.models.gear.spur_contact import MAX_UNKNOWNS
from fem_check.results.refinement import Refinement
from meshes.generate.carrier import carrier_sector
from meshes.generate.pin import pin_section
from meshes.generate.size import Size, tooth_size
from meshes.generate.tooth import tooth_sector
from meshes.transform import Sector


class MassProperties(NamedTuple):
    mass: float
    """In t."""
    inertia: float
    """About the part's own axis, in t·mm²."""


class MeshedMasses(NamedTuple):
    gears: dict[CutGear, MassProperties]
    carrier: MassProperties
    unknowns: int


def mass_sizes(gears: Iterable[CutGear], carrier: Carrier, density: float) -> Iterator[tuple[Size, int]]:
    yield capped_carrier_size(carrier, density)
    for gear in gears:
        yield tooth_size(gear, density, 0.5 * gear.module), MAX_UNKNOWNS


def pin_cores_inertia(carrier: Carrier, bore: float, material: Material, density: float) -> float:
    """The inertia that a `bore` (mm) through every pin takes from the carrier, in t·mm²."""
    length = carrier.gap + sum(plate.thickness for plate in carrier.cheeks.values())
    half_core = pin_section(Pin(bore, 0, length, length, 0), math.pi / 4, density)
    mass, about_pin = mass_properties(Body(half_core, material, "plane-stress", length))
    return 2 * carrier.planets * (about_pin + mass * carrier.centre_distance**2)


def meshed_masses(
    gears: Iterable[CutGear], carrier: Carrier, material: Material, density: float, refinement: Refinement
) -> MeshedMasses:
    """The masses and inertias of the gears and the carrier, on meshes of this `density`."""
    sectors = {gear: tooth_sector(gear, density) for gear in dict.fromkeys(gears)}
    frame = carrier_sector(carrier, density)
    refinement.admit(frame.unknowns, MAX_UNKNOWNS_A_SECTOR * frame.count)

    def whole(sector: Sector, theory: Theory, width: float = 1.0) -> MassProperties:
        mass, inertia = mass_properties(Body(sector.mesh, material, theory, width))
        return MassProperties(sector.count * mass, sector.count * inertia)

    of_gears = {gear: whole(sector, "plane-stress", gear.face_width) for gear, sector in sectors.items()}
    unknowns = frame.unknowns + sum(sector.unknowns for sector in sectors.values())
    return MeshedMasses(of_gears, whole(frame, "3d"), unknowns)
