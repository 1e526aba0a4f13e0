"""Small cases for the part models, and the work and resultants of their loads."""

import numpy as np

from meshes.transform import turn
from support.drafts import MATERIAL

STAGE = {
    "kind": "gearbox",
    "material": MATERIAL,
    "gears": {"module": 2.5, "face_width": 20, "pressure_angle": 22},
    "sun": {"teeth": 26},
    "planet": {"teeth": 16, "count": 3},
    "ring": {"teeth": 58},
    "load": {"tangential_force": 4000},
}
RING_GEAR = {
    "kind": "ring-gear",
    "material": MATERIAL,
    "ring": {"teeth": 50, "module": 4, "outer_diameter": 250, "face_width": 40},
    "planets": {"count": 4, "working_pressure_angle": 21, "tangential_force": 9000},
}


def work(action, sector, motion):
    """(point,): of each unit force, in the displacement `motion` of places (node, xyz)."""
    dim, found = sector.mesh.dim, np.zeros(action.points)
    for index in np.unique(action.sector):
        angle, here = index * sector.angle, action.sector == index
        places = turn(np.pad(sector.mesh.points, ((0, 0), (0, 3 - dim))), angle)
        by_load = action.loads.T @ turn(motion(places) + 0 * places, -angle)[:, :dim].ravel()
        np.add.at(found, action.point[here], action.size[here] * by_load[action.load[here]])
    return found


def resultants(action, sector):
    """The forces and their moments about the origin, each (point, xyz)."""
    forces = [work(action, sector, lambda _, axis=axis: axis) for axis in np.eye(3)]
    moments = [work(action, sector, lambda places, axis=axis: np.cross(axis, places)) for axis in np.eye(3)]
    return np.transpose(forces), np.transpose(moments)


def extents(sector):
    """Of a solid of revolution, with its extent along the axis."""
    radii, z = np.hypot(*sector.mesh.points[:, :2].T), sector.mesh.points[:, 2]
    return [radii.min(), radii.max(), z.min(), z.max()]
