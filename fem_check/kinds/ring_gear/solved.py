"""The quantities of a ring whose contacts with planets and supports are solved."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analytic.parts.rings.holders import Bolts, Fit, InternalSpline, Lugs
from fem_check.case.tables.ring_contact import Contact
from fem_check.fe.core.field import CyclicField
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.readout import FILLETS, RIM, FieldReader
from fem_check.results.refinement import Spec

STRESSES = RIM | FILLETS
FACE_ONLY, SOLVED = "face:", "contact_"
"""Prefixes of the quantities with the face load solved, and with the support solved too."""
_BEARERS = {InternalSpline: ("spline", "spline tooth"), Lugs: ("lugs", "lug"), Bolts: ("bolts", "bolt")}
_IN_CONTACT = {"spline": "spline_teeth_in_contact", "lugs": "lugs_in_contact"}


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
    return _read(held, held.field(held.with_face_solved())[0], FACE_ONLY)


def solve(held: HeldRing) -> RingContactSolution:
    state = held.solved()
    field, residual = held.field(state)
    values = _read(held, field, SOLVED)

    line_loads, widths = held.line_loads(state, held.positions[1][0]), np.diff(held.spans)[:, 0]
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
    heights = held.spans.mean(axis=1)
    return RingContactSolution(values, field, max(residual, state.residual), heights, line_loads, bearing)


def _read(held: HeldRing, field: CyclicField, prefix: str) -> dict[str, float]:
    reader = FieldReader(held.loading, field, held.model.stations, held.model.cut_forces)
    values = reader.curves().quantities(held.loading) | (reader.fillets() if prefix != FACE_ONLY else {})
    return {prefix + name: value for name, value in values.items()}


def _fit(held: HeldRing, forces: np.ndarray) -> dict[str, float]:
    pressing, teeth = ~np.asarray(held.holding.joints["fit"].bonded), held.loading.gear.teeth
    pressures = forces[pressing].reshape(teeth, -1)
    shears = forces[~pressing].reshape(teeth, -1)
    bears = pressures.sum(axis=1) > 0
    return {
        "fit_force": float(pressures.sum()),
        "fit_share_in_contact": float((pressures > 0).mean()),
        "fit_friction_needed": float((np.abs(shears[bears]).sum(axis=1) / pressures[bears].sum(axis=1)).max(initial=0)),
    }
