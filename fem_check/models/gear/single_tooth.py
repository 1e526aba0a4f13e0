"""The compliance of one tooth under a point load, against the datum on its root circle."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.material import Material
from fem_check.fe.core.body import Theory
from fem_check.fe.core.loads import edge_force
from fem_check.fe.core.probe import interpolation
from fem_check.models.gear.compliance import FlankCompliance
from fem_check.models.gear.meshed_gear import MeshedGear
from meshes.generate.outline import as_vectors


class ToothCompliances(NamedTuple):
    compliances: list[float]
    """In mm per N/mm, one for each load."""
    unknowns: int
    residual: float


def single_tooth(
    gear: CutGear, material: Material, theory: Theory, rolls: Sequence[float], density: float
) -> ToothCompliances:
    """A tooth's compliance under a normal point force at each roll length (mm) in turn.

    The tooth is read where the load's line crosses its centre line, which leaves out the indentation under the load.
    """
    meshed = MeshedGear.plane(gear, material, theory, density, 0.2 * gear.module, fillet_cells=5)
    mesh, columns = meshed.sector.mesh, []  # for each roll, the load and then its gauge
    for roll in rolls:
        push = -as_vectors(gear.normal(roll))
        on_flank = as_vectors(gear.flank(roll * (1 - 1e-6)))  # just inside, since a load may lie on the tip's corner
        on_centre_line = np.array([[gear.base_radius / math.cos(gear.normal_angle(roll)), 0]])
        columns.append(edge_force(mesh, on_flank, push).ravel())
        columns.append(np.outer(interpolation(mesh, on_centre_line).toarray(), push).ravel())
    held = FlankCompliance(meshed, np.array(columns).T)

    loads = range(held.size - len(columns), held.size, 2)
    compliance, datum_motions = held.between(0), held.datum_motions(0)
    compliances = [
        compliance[load + 1, load] - float(held.datum.deflection(datum_motions[load], roll))
        for load, roll in zip(loads, rolls, strict=True)
    ]
    first_load = np.zeros((gear.teeth, held.size + 4))
    first_load[0, loads[0]] = 1
    return ToothCompliances(compliances, meshed.unknowns, held.influence.field(first_load)[1])
