"""The quantities of a ring whose contacts with planets and supports are solved."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analytic.parts.rings.holders import Bolts, Fit, InternalSpline, Lugs
from fem_check.case.tables.ring_contact import Contact
from fem_check.fe.core.field import CyclicField
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.readout import FILLETS, RIM, FieldReader, RimCurves
from fem_check.results.refinement import Spec

STRESSES = RIM | FILLETS
FACE_ONLY, SOLVED = "face:", "contact_"
"""Prefixes of the quantities with the face load solved, and with the support solved too."""
_BEARERS = {InternalSpline: ("spline", "spline tooth"), Lugs: ("lugs", "lug"), Bolts: ("bolts", "bolt")}
_IN_CONTACT = {"spline": "spline_teeth_in_contact", "lugs": "lugs_in_contact"}
OTHER_POSITIONS = 5
_GOLDEN = (5**0.5 - 1) / 2
"""In pitches: steps of this size repeat the phase of no planet."""


@dataclass(frozen=True, eq=False)
class RingContactSolution:
    values: Mapping[str, float]
    field: CyclicField
    residual: float
    heights: np.ndarray
    line_loads: np.ndarray
    """The planets' line loads (planet, height) in N/mm, at the `heights` in mm from the front face."""
    bearing: Mapping[str, tuple[np.ndarray, np.ndarray]]
    """By support: the angle and the load in N of each tooth, lug, bolt or arc."""
    singular: Mapping[str, str]
    """The quantities that have no finite value, each with a warning that gives its place."""


def specs(contact: Contact) -> dict[str, Spec]:
    found = {
        SOLVED + name: Spec(f"In contact: {spec.label[0].lower()}{spec.label[1:]}", spec.unit, True)
        for name, spec in STRESSES.items()
    }
    found["face_load_factor"] = Spec("Face load, largest over mean", "", finite=True)
    for holder in contact.holders:
        if type(holder) in _BEARERS:
            joint, bearer = _BEARERS[type(holder)]
            found[f"{joint}_load_factor"] = Spec(f"Load of a {bearer}, largest over mean", "", finite=True)
            if joint in _IN_CONTACT:
                found[_IN_CONTACT[joint]] = Spec(_IN_CONTACT[joint].replace("_", " ").capitalize(), "", finite=True)
        elif isinstance(holder, Fit):
            found["fit_force"] = Spec("Fit: its pressure summed round the ring", "N", finite=True)
            found["fit_share_in_contact"] = Spec("Fit: share of its area that bears", "", finite=True)
            if holder.friction:
                found["fit_friction_needed"] = Spec("Fit: friction that the worst pitch needs", "", finite=True)
    return found


def ladder_specs() -> dict[str, Spec]:
    return {FACE_ONLY + name: spec for name, spec in RIM.items()}


def face_alone(held: HeldRing) -> dict[str, float]:
    """The ladder's rung on which only the planets' load is solved."""
    return _read(held, held.field(held.with_face_solved())[0], FACE_ONLY)[0]


def solve(held: HeldRing, position: int = 0) -> RingContactSolution:
    state = held.solved(position)
    field, residual = held.field(state)
    values, curves = _read(held, field, SOLVED)

    line_loads, widths = held.line_loads(state, held.positions[1][position]), np.diff(held.spans)[:, 0]
    means = line_loads @ widths / widths.sum()
    loaded = means > 1e-9 * means.max()
    values["face_load_factor"] = float((line_loads[loaded].max(axis=1) / means[loaded]).max())

    bearing = {}
    for support in held.holding.bearers:
        joint, forces = support.joint, state.forces[support.joint]
        loads = support.loads(forces)
        bearing[joint] = support.angles, loads
        values[f"{joint}_load_factor"] = float(np.abs(loads).max() / (np.abs(loads).mean() or 1))
        if joint in _IN_CONTACT:
            values[_IN_CONTACT[joint]] = float(np.count_nonzero(np.bincount(support.bearer, forces)))
    if "fit" in state.forces:
        values |= _fit(held, state.forces["fit"])
    heights, residual = held.spans.mean(axis=1), max(residual, state.residual)
    return RingContactSolution(values, field, residual, heights, line_loads, bearing, _singular(held, curves))


def other_positions(first: HeldRing, contact: Contact) -> list[Mapping[str, float]]:
    """The quantities on the mesh of `first`, as the planets move through a pitch and from one lug or bolt to the next.

    The first position is that of `first`. A rigid planet keeps to one tooth, which it touches nearest the pitch point.
    """
    loading, gear = first.loading, first.loading.gear
    counts = [holder.count for holder in contact.holders if isinstance(holder, Lugs | Bolts)]
    steps = np.arange(OTHER_POSITIONS + 1)
    advances = (gear.teeth * steps // (min(counts) * len(steps)) if counts else 0) + steps * _GOLDEN % 1
    start = max(min(loading.pitch_roll - gear.base_pitch / 2, gear.form_roll - gear.base_pitch), gear.tip_roll)
    start -= 1e-9 * gear.base_pitch  # of two flanks that are equally near, the one touched nearer its tip
    held = HeldRing(
        first.model,
        contact.planets,
        contact.holders,
        1.0,
        advances=advances.tolist(),
        path=(start, start + gear.base_pitch),
        earlier=first.ring.swept,
    )
    return [solve(held, index).values for index in steps.tolist()]


def _read(held: HeldRing, field: CyclicField, prefix: str) -> tuple[dict[str, float], RimCurves]:
    reader = FieldReader(held.loading, field, held.model.stations, held.model.cut_forces)
    curves = reader.curves()
    values = curves.quantities(held.loading) | (reader.fillets() if prefix != FACE_ONLY else {})
    return {prefix + name: value for name, value in values.items()}, curves


def _singular(held: HeldRing, curves: RimCurves) -> dict[str, str]:
    """The peak's name with a warning, if it lies within half the rim's thickness of a support's sharp corner."""
    angle, height = curves.place or (0, 0)
    for joint, corner in held.holding.corners:
        if abs(height - corner) < held.loading.gear.rim.thickness / 2:
            return {
                f"{SOLVED}outer_hoop_peak": f"{SOLVED}outer_hoop_peak is singular: it lies at the sharp edge of the "
                f"{joint}, at z = {corner:g} mm and {np.degrees(angle) % 360:.0f} degrees from the first planet. A "
                f"real edge's fillet or relief bounds it, and is not modelled. Use {SOLVED}outer_hoop_peak_mean, "
                "with a notch factor for that edge."
            }
    return {}


def _fit(held: HeldRing, forces: np.ndarray) -> dict[str, float]:
    pressures = forces[~np.asarray(held.holding.joints["fit"].bonded)]
    return {
        "fit_force": float(pressures.sum()),
        "fit_share_in_contact": float((pressures > 0).mean()),
        "fit_friction_needed": held.holding.friction_needed(forces),
    }
