"""The three meshed gears of a stage, the mounts of sun and ring, and the measures of root stress and rim deflection.

A fixed gear is clamped on its seat. Any other is held and driven only through the mean motion of one surface, which
leaves that surface free to deform.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.interpolate import CubicSpline

from analytic.parts.gears.flank_gap import flank_length
from analytic.parts.gears.gear import Gear
from analytic.parts.stages.gearbox import Gearbox, Support
from fem_check.fe.contact.condensed_body import AXIAL, SHIFT_X, SHIFT_Y, SPIN, TILT_X, TILT_Y, CondensedBody
from fem_check.fe.contact.point_loads import PointLoads, spread, stacked
from fem_check.fe.contact.system import Joint
from fem_check.fe.core.body import Theory
from fem_check.fe.core.lines import line_shapes
from fem_check.models.gear.meshed_gear import MeshedGear, slices
from fem_check.models.patches import ALONG, RADIAL, TANGENTIAL, Patches, edges, patches
from meshes.generate.size import Size, tooth_size
from meshes.generate.tooth import tooth_sector

_SECTION_DENSITY, _FLANK_CELL, _FILLET_CELLS = 0.65, 0.23, 4
_RAISED_FLANK_CELL = 0.35
FILLET_POINTS = {2: 24, 3: 9}
"""By dimensions: the places along a fillet at which its stress is measured, on the coarsest mesh."""
_CLEAR = 0.8
"""The share of the untouched fillet, from the root circle on, in which compression is read."""
_BETWEEN = 8
"""A peak is sought at so many steps from one measure to the next."""


def face_slices(box: Gearbox, theory: Theory, density: float) -> np.ndarray:
    """The slices of the face, (slice, from and to). A helix needs more, since a slice touches at one roll length."""
    crossed = box.train.sun_mesh.overlap_ratio
    return slices((0, box.face_width), round(6 * density * max(1.5 * crossed, 1)) if theory == "3d" else 1)


def _stations(box: Gearbox, gear: Gear, density: float) -> np.ndarray:
    """The z of the cells' ends across the face. A cell is at most 8 modules long, and turns by at most half a pitch."""
    cells = max(3, box.face_width / (8 * gear.module), 2 * box.train.sun_mesh.overlap_ratio)
    common = slices((0, box.face_width), round(cells * density))
    overhang = math.ceil((gear.face_width / box.face_width - 1) * cells * density - 1e-9)
    return np.append(common[:, 0], np.linspace(box.face_width, gear.face_width, overhang + 1))


def _gear(box: Gearbox, name: str) -> Gear:
    return box.ring if name == "ring" else box.train.gears[name]


def gear_size(box: Gearbox, name: str, theory: Theory, density: float) -> Size:
    gear = _gear(box, name)
    section = tooth_size(gear, _SECTION_DENSITY * density, _FLANK_CELL * gear.module)
    return section.extruded(len(_stations(box, gear, density))) if theory == "3d" else section


def meshed_gear(box: Gearbox, name: str, theory: Theory, density: float, order: int = 2) -> MeshedGear:
    """The stage's gear `name`, meshed.

    An `order` above 2 is for 2D only: long axial cells would answer a tip's corner with a false peak at a face.
    """
    assert order == 2 or theory != "3d"
    gear = _gear(box, name)
    if order == 2:
        section = tooth_sector(gear, _SECTION_DENSITY * density, _FLANK_CELL * gear.module, _FILLET_CELLS)
    else:
        section = tooth_sector(gear, density, _RAISED_FLANK_CELL * gear.module, order=order)
    stations = _stations(box, gear, density) if theory == "3d" else None
    return MeshedGear(
        gear, section, stations, box.material, theory, gear.face_width, box.twist(name), box.face_width / 2
    )


class Fillets:
    """The root stress of a gear, measured along both fillets of every tooth and in every layer of nodes.

    A mate's tip presses next to the fillet, or on it down to the depth `touched`. The mesh smears that pressure
    into the cell beside it, so compression is read only on the part of the fillet that lies well clear of it.
    """

    def __init__(self, gear: MeshedGear, density: float, touched: float) -> None:
        count, heights = round(FILLET_POINTS[gear.sector.mesh.dim] * math.sqrt(density)), gear.heights
        self.measures, self._shape = gear.root_stresses(count, heights), (gear.gear.teeth, 2, count, len(heights))
        lengths = np.append(0, np.cumsum(np.abs(np.diff(gear.gear.fillet_points(count)))))
        clear = lengths[lengths <= _CLEAR * (lengths[-1] + flank_length(gear.gear) - touched)]
        clear = lengths[: max(len(clear), 3)]
        self._along = [CubicSpline(places, np.eye(len(places)))(_subdivided(places)) for places in (lengths, clear)]
        self._across = np.ones((1, 1)) if gear.stations is None else line_shapes(heights, _subdivided(heights))

    def read(self, body: CondensedBody, response: np.ndarray) -> np.ndarray:
        """The stresses (tooth, side, place, layer), in MPa."""
        return body.read(self.measures, response).reshape(self._shape)

    def peak(self, stresses: np.ndarray, sign: int = 1) -> float:
        """The largest of such stresses times `sign`.

        It is sought between the measures too: on a spline along the fillet, and on the cells' shape across the face.
        """
        along = self._along[sign < 0]
        fillets = sign * stresses.reshape(-1, *self._shape[2:])[:, : along.shape[1]]
        highest = fillets[np.argsort(fillets.max(axis=(1, 2)))[-3:]]
        return float((along @ highest @ self._across.T).max())


def _subdivided(places: np.ndarray) -> np.ndarray:
    return np.interp(np.arange(_BETWEEN * (len(places) - 1) + 1) / _BETWEEN, np.arange(len(places)), places)


def rim_measures(ring: MeshedGear) -> PointLoads:
    """Measures of the radial displacement at the rim's mean radius, averaged over each pitch."""
    middle = ring.gear.rim.mean_radius
    arc = patches(np.array([[middle, middle]]), _one_pitch(ring), np.array([[0, ring.width]]))
    return spread(ring.sector, arc.places, arc.forces(RADIAL), ring.twist).repeated(ring.gear.teeth)


@dataclass(frozen=True, eq=False)
class Mounting:
    """How the sun or the ring meets its shaft or housing. Its `freedoms` are those in which it is loaded or held."""

    freedoms: Sequence[int]
    joints: dict[str, Joint] = field(default_factory=dict)
    clamped: np.ndarray | None = None
    torque: PointLoads | None = None
    """The nodal forces of 1 N mm, for a gear that is driven and not clamped."""


def mounted_sun(sun: MeshedGear, support: Support, *, at_back: bool) -> Mounting:
    """Mount the sun: a clamped one turns with its seat, and a free one takes its torque on an end face."""
    if support == "fixed":
        return Mounting([SPIN], clamped=sun.sector.mesh.nodes("seat"))
    gear, face = sun.gear, sun.width * at_back
    inner = 0.3 * gear.seat_radius if gear.solid else gear.seat_radius
    surface = patches(edges(inner, gear.root_radius, 3), _one_pitch(sun), np.array([[face, face]]))
    means = _mean_motions(sun, surface)
    return _floating(sun, "sun", means, _held_freedoms(sun, support), means.combined(np.eye(6)[:, [SPIN]]))


def mounted_ring(ring: MeshedGear, support: Support) -> Mounting:
    """Mount the ring: clamped on its outside, or giving up its torque evenly there."""
    if support == "fixed":
        return Mounting([], clamped=ring.sector.mesh.nodes("seat"))
    outside = np.full((1, 2), ring.gear.seat_radius)
    means = _mean_motions(ring, patches(outside, _one_pitch(ring), edges(0, ring.width, 6)))
    return _floating(ring, "ring", means, [*_held_freedoms(ring, support), SPIN])


def _held_freedoms(gear: MeshedGear, support: Support) -> list[int]:
    centred = [SHIFT_X, SHIFT_Y] + [TILT_X, TILT_Y] * (gear.stations is not None)
    return centred * (support == "splined") + [AXIAL] * bool(gear.twist)


def _floating(
    gear: MeshedGear, name: str, means: PointLoads, held: list[int], torque: PointLoads | None = None
) -> Mounting:
    zeros = np.zeros(len(held))
    joints = {f"{name} mount": Joint({name: means.combined(np.eye(6)[:, held])}, zeros, zeros, True)} if held else {}
    return Mounting([*_held_freedoms(gear, "splined"), SPIN], joints, None, torque)


def _one_pitch(gear: MeshedGear) -> np.ndarray:
    return edges(-gear.gear.pitch_angle / 2, gear.gear.pitch_angle / 2, 1)


def _mean_motions(gear: MeshedGear, surface: Patches) -> PointLoads:
    """Six smooth loads on a surface of revolution, one for each rigid freedom; that of the spin is 1 N mm.

    `surface` covers one pitch. Read as measures, they are its mean shifts and rotations.
    """
    radii = np.hypot(surface.places[..., 0], surface.places[..., 1])
    shares = surface.weights * radii / (surface.weights * radii).sum() / gear.gear.teeth  # (patch, part), by area
    radius, places = float((shares * radii).sum() * gear.gear.teeth), surface.places.reshape(1, -1, 3)
    one_pitch = [
        spread(
            gear.sector,
            places,
            (surface.forces(way) * (shares / surface.weights)[..., None]).reshape(1, -1, 3),
            gear.twist,
        )
        for way in (RADIAL, TANGENTIAL, ALONG)[: 2 if gear.stations is None else 3]
    ]
    angles = gear.gear.pitch_angle * np.arange(gear.gear.teeth)
    weights = np.zeros((len(angles), 3, 6))  # (pitch, direction, freedom)
    weights[:, :2, SHIFT_X] = np.column_stack([np.cos(angles), -np.sin(angles)])
    weights[:, :2, SHIFT_Y] = np.column_stack([np.sin(angles), np.cos(angles)])
    weights[:, 2, [AXIAL, TILT_X, TILT_Y]] = np.column_stack([1 + 0 * angles, np.sin(angles), -np.cos(angles)])
    weights[:, 1, SPIN] = 1 / radius
    return stacked(one_pitch).repeated(len(angles)).combined(weights[:, : len(one_pitch)].reshape(-1, 6))
