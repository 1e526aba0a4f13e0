"""A ring's stresses as linear measures of its displacement, which a condensed ring reads without its field."""

import numpy as np
from scipy import sparse

from fem_check.fe.contact.point_loads import PointLoads, stacked
from fem_check.fe.core.lines import span_shares
from fem_check.fe.core.probe import interpolation
from fem_check.fe.core.recovery import stress_measures
from fem_check.models.gear.meshed_gear import slices
from fem_check.models.ring.model import RingModel
from fem_check.models.ring.readout import nominal_inner
from meshes.generate.outline import polar
from meshes.transform import layer_heights

RIM_PLACES = ("inner", "inner_front", "inner_back", "outer")
FILLET_POINTS = 10
_ROSETTES = np.arange(0, FILLET_POINTS, 3)
_BETWEEN = np.vander(np.arange(FILLET_POINTS), len(_ROSETTES)) @ np.linalg.inv(np.vander(_ROSETTES))
"""(place, rosette): the weights of a cubic through the rosettes."""


def fillet_heights(model: RingModel) -> np.ndarray:
    """The z at which fillets are read: nine along the planets' span, the ends of the spline's, and both faces.

    A notch's stress falls toward a free face within about its radius, so two more lie just inside the faces.
    """
    loading = model.loading
    if model.stations is None:
        return np.zeros(1)
    under_planets = slices(loading.planet_span, 8)[1:, 0]
    width = loading.gear.face_width
    inset = min(2 * loading.gear.notch_radius, width / 30)
    heights = np.unique([*under_planets, *loading.planet_span, *loading.spline_span, 0, inset, width - inset, width])
    return heights[np.diff(heights, prepend=-np.inf) > 1e-3 * width]


def fillet_rosettes(model: RingModel, heights: np.ndarray) -> list[PointLoads]:
    """Measures of the stress along the fillets; in 3D also, at every third place, at 45 and 90 degrees to them."""
    leans = [] if model.stations is None else [np.pi / 4, np.pi / 2]
    along = model.meshed.root_stresses(FILLET_POINTS, heights)
    return [along, *(model.meshed.root_stresses(len(_ROSETTES), heights, lean) for lean in leans)]


def largest_principal(along: np.ndarray, *leaning: np.ndarray) -> np.ndarray:
    """The principal stress of largest size in a free surface, with its sign.

        s = c ± sqrt((s_0 - c)² + (s_45 - c)²),    c = (s_0 + s_90) / 2

    The readings of `fillet_rosettes` are (..., place, height). Shear and the stress across are smooth and count for
    little, so they are interpolated between the rosettes.
    """
    if not leaning:
        return along
    diagonal, across = leaning
    shear, across = _BETWEEN @ (diagonal - (along[..., _ROSETTES, :] + across) / 2), _BETWEEN @ across
    centre = (along + across) / 2
    return centre + np.copysign(np.hypot(along - centre, shear), centre)


def rim_stresses(model: RingModel) -> PointLoads:
    """Hoop stresses in the middle of the space before each tooth, numbered by tooth and then as `RIM_PLACES`.

    The inner ones are nominal, and linear across the face. `inner` and `outer` are means over the width.
    """
    gear, ring, dim = model.loading.gear, model.meshed, model.body.mesh.dim
    heights = np.zeros(1) if model.stations is None else layer_heights(model.stations)
    widths = np.ones(1) if model.stations is None else span_shares(model.stations, 0, gear.face_width)
    first_cut = ring.centre - gear.pitch_angle / 2 + ring.twist * (heights - ring.middle)

    def outer(cut: int) -> np.ndarray:
        angles = first_cut + cut * gear.pitch_angle
        places = np.column_stack([polar(gear.seat_radius, angles), heights])[:, :dim]
        hoop = np.column_stack([polar(1, angles + np.pi / 2), 0 * heights])
        return stress_measures(model.body, interpolation(model.body.mesh, places), hoop) @ widths

    def inner(cut: int) -> np.ndarray:
        points = model.body.mesh.points[model.sector.cuts[cut]]
        radii = np.hypot(*points[:, :2].T)
        outward = (1 if cut else -1) * np.column_stack([-points[:, 1], points[:, 0], 0 * radii]) / radii[:, None]
        nominal = nominal_inner(gear.rim, np.ones(len(points)), radii - gear.rim.mean_radius)
        to_back = 6 * (points[:, 2] / gear.face_width - 0.5) if dim == 3 else 0 * radii
        by_place = nominal[:, None] * (1 + np.outer(to_back, [0, -1, 1]))  # (node, inner place), MPa/N
        assert model.cut_forces
        return model.cut_forces.rows[cut].T @ (outward[:, :dim, None] * by_place[:, None]).reshape(-1, 3)

    # Each is the mean of a sector's first cut and the second cut of the sector before it.
    halves = [PointLoads.of(sparse.csc_array(np.column_stack([inner(cut), outer(cut)]) / 2), -cut) for cut in (0, 1)]
    return stacked(halves, same_points=True).repeated(gear.teeth)
