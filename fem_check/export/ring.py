"""The whole ring on its elastic hub in 2D, for CalculiX to solve the spline with its own contact."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analytic.errors import InputError
from analytic.parts.rings.holders import InternalSpline
from fem_check.export.contact_model import ContactModel, Pair, Part, Surface
from fem_check.fe.core.elements import shape
from fem_check.fe.cyclic.statics import whole_model
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.models.ring.holders import RING
from fem_check.models.ring.model import RingModel
from meshes.generate.outline import as_complex
from meshes.generate.tooth import tooth_sector
from meshes.transform import Sector, turn

HUB = "hub"
_PENALTY_LAYER = 0.02
"""In modules: the contact yields as much as a layer of the metal that is so thick."""


class _Side(NamedTuple):
    """Two regions that face each other. The hub's tooth has the ring's number, less `behind`."""

    name: str
    of_ring: str
    of_hub: str
    behind: int


# The ring's mesh names its flanks as the planets see them, and the spline drives the other ones.
_SIDES = (_Side("drive", "coast_flank", "back_flank", 0), _Side("coast", "drive_flank", "flank", 1))


def splined_ring(model: RingModel, spline: InternalSpline, density: float) -> ContactModel:
    """The ring on its hub. Its pairs are `drive 0`, ... by the ring's tooth, and with backlash also `coast 0`, ..."""
    assert spline.hub
    sector, hub = model.sector, _hub_sector(model, spline, density)
    loaded = whole_model(model.body, sector, model.forces_of(model.loading.planet_loads))
    whole_hub = replace(model.body, mesh=hub.whole(), thickness=spline.hub.face_width)
    parts = {RING: Part(loaded.body, loaded.forces), HUB: Part(whole_hub, clamped=whole_hub.mesh.nodes("seat"))}
    pairs = {}
    for side in _SIDES[: 1 if spline.backlash is None else 2]:
        on_ring = sector.numbering[:, sector.mesh.nodes(side.of_ring)]
        on_hub = hub.numbering[:, hub.mesh.nodes(side.of_hub)]
        for tooth in range(sector.count):
            pairs[f"{side.name} {tooth}"] = Pair(
                Surface(HUB, on_hub[tooth - side.behind]), Surface(RING, on_ring[tooth])
            )
    penalty = model.body.material.youngs_modulus / (_PENALTY_LAYER * model.loading.gear.module)
    notes = ["A ring gear on an elastic hub, which is clamped in its bore. Each planet is a force on one tooth."]
    return ContactModel(parts, pairs, penalty=penalty, notes=notes)


def _hub_sector(model: RingModel, spline: InternalSpline, density: float) -> Sector:
    """One tooth of the hub, which follows the ring's first tooth, touches it, and leaves the backlash behind.

    Quadratic cells miss an involute by micrometres, which is as much as the teeth deflect. So the hub's finer flanks
    are given the same error as the ring's.
    """
    assert spline.hub
    ring, play = model.meshed, 0.0
    if spline.backlash is not None:
        play = spline.backlash + 2 * float(spline.form.across(np.array([spline.span]), spline.span)[0])
    thinning = play / (2 * ring.gear.module * math.sin(ring.gear.transverse_angle))
    try:
        gear = replace(spline.hub, profile_shift=spline.hub.profile_shift - thinning)
    except InputError as error:
        raise InputError("contact.backlash", f"leaves no tooth on the hub: {error.cause}") from None
    centre = ring.centre + (ring.gear.pitch_angle - play / gear.base_radius) / 2
    hub = tooth_sector(gear, 0.6 * density, 0.08 * gear.depth, fillet_cells=1).turned(centre)
    points = hub.mesh.points.copy()
    for side in _SIDES:
        nodes = hub.mesh.nodes(side.of_hub)
        points[nodes] = turn(points[nodes], _flank_error(ring, side.of_ring, np.linalg.norm(points[nodes], axis=1)))
    return replace(hub, mesh=replace(hub.mesh, points=points))


def _flank_error(ring: MeshedGear, region: str, radii: np.ndarray) -> np.ndarray:
    """The angle of the meshed flank less the involute's, at these radii. It runs on smoothly past the tip."""
    from scipy.interpolate import CubicSpline  # slow to load, and only an export needs it

    mesh, along = ring.section.mesh, shape("line3", np.linspace(0, 1, 13)[:, None])[0]
    meshed = as_complex(along @ mesh.points[mesh.regions[region]["line3"]]).ravel() * np.exp(-1j * ring.centre)
    meshed = meshed[np.unique(np.abs(meshed).round(6), return_index=True)[1]]
    errors = np.angle(meshed) - np.sign(np.angle(meshed)) * ring.gear.half_tooth_angle(np.abs(meshed))
    return np.asarray(CubicSpline(np.abs(meshed), errors)(radii))
