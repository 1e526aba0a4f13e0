"""From the paper's cycle to FE's, one effect at a time."""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np

from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.ring_loads import ToothLoad
from analytic.rings.ring_loading import RingLoading
from analytic.strength import StressCycle
from fem_check.kinds.rolling.cycles import Histories, whole_turn
from fem_check.models.ring.readout import nominal_inner
from fem_check.results.causes import Steps, steps_from
from fem_check.results.records import Quantity
from fem_check.results.study import Reference

_FACES = {"inner_front": 1, "inner_back": -1}


def beam_histories(loading: RingLoading, material: Material, by_position: list[list[ToothLoad]]) -> Histories:
    """The complete thin ring under the rolling loads. "face" is what out-of-plane bending adds at the front."""
    gear, rim, positions = loading.gear, loading.gear.rim, []
    spaces = loading.first_tooth_angle + (np.arange(gear.teeth) - 0.5) * gear.pitch_angle
    for planets in by_position:
        ring = loading.on_ring(rim, material, planets)
        normal, (sideways, _, moment) = ring.force(spaces)[1], ring.moment(spaces)
        inner, outer = nominal_inner(rim, normal, moment), nominal_inner(rim, normal, -moment)
        positions.append(np.column_stack([inner, outer, sideways * rim.face_width / 2 / rim.out_of_plane_inertia]))
    return dict(zip(("inner", "outer", "face"), whole_turn(positions).T, strict=True))


def experiments(
    loading: RingLoading,
    beam: Callable[[], Histories],
    flat: Callable[[PlainRing | None], Histories] | None,
    fe: Mapping[str, Quantity],
) -> Callable[[Reference], Steps]:
    """The steps from the paper's cycle to FE's.

    `flat` solves the gear, or a plain ring, in plane stress. Its rungs keep the beam's out-of-plane stress.
    """
    beam, plane = cache(beam), cache(flat) if flat else None
    dropped = "the tangential force and its couple as they roll"
    if loading.shares or loading.gear.helix_angle:
        dropped = "the loads that the paper drops: tangential, unequal or axial"

    def steps(reference: Reference) -> Steps:
        place, _, figure = reference.quantity.rpartition("_")

        def read(histories: Histories) -> float:
            stress = histories[place.partition("_")[0]] + _FACES.get(place, 0) * beam()["face"]
            return float(getattr(StressCycle(float(stress.min()), float(stress.max())), figure))

        rungs = {dropped: read(beam())}
        if plane:
            rungs["elasticity in place of a beam under point loads"] = read(plane(loading.gear.rim))
            rungs["the teeth and their notches"] = read(plane(None))
            if "inner_back_range" in fe:
                rungs["the face width, over which the section distorts"] = fe[reference.quantity].value
        return steps_from(reference.value, rungs)

    return steps
