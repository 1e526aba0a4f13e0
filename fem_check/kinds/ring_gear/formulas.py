"""The closed-form models of a ring gear, as curves round its rim."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.holders import InternalSpline
from analytic.parts.rings.loads import RingLoad
from analytic.rings.gutyria import GutyriaRing
from analytic.rings.held_ring import held_rim, outside_range
from analytic.rings.ring_loading import RingLoading
from analytic.rings.stiffening import equivalent_ring
from analytic.rings.thin_ring import ThinRing
from fem_check.case.tables.ring_contact import Contact
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.models.ring.readout import RIM, Periodic, RimCurves, nominal_inner
from fem_check.results.causes import NOT_ISOLATED
from fem_check.results.study import Reference


@dataclass(frozen=True, eq=False)
class Formula:
    model: str
    source: str
    curves: RimCurves
    face: Periodic
    """What out-of-plane bending adds to the hoop stress at the face z = 0."""


def formulas(loading: RingLoading, material: Material, *, out_of_plane: bool) -> list[Formula]:
    """The paper's model, then with the tangential force and its couple, then with stiffening teeth."""
    rim, stiffened = loading.gear.rim, equivalent_ring(loading.gear)
    return [
        Formula(
            "gutyria", "Gutyria et al. 2016: radial forces on the bare rim", *_paper(loading, material, out_of_plane)
        ),
        Formula(
            "thin-ring",
            "Airapetov & Genkin 1973, ch. 4 §1: all forces and couples on the bare rim",
            *_complete(loading, rim, material, out_of_plane),
        ),
        Formula(
            "stiffened-ring",
            "Airapetov & Genkin 1973, ch. 4 §4: the same, stiffened by the teeth",
            *_complete(loading, stiffened, material, out_of_plane),
        ),
    ]


class HeldFormula(NamedTuple):
    references: Sequence[Reference] = ()
    spline_loads: np.ndarray | None = None
    warnings: Sequence[str] = ()


def held_formula(
    loading: RingLoading, material: Material, contact: Contact, theory: Literal["3d", "plane-stress", "plane-strain"]
) -> HeldFormula:
    """The thin ring on one-sided springs, if it applies: to aligned, rigid planets and a spline of ample backlash."""
    planets, (spline, *others) = contact.planets, contact.holders
    if others or not (planets.stiffness and isinstance(spline, InternalSpline) and spline.stiffness):
        return HeldFormula()
    if spline.backlash is not None or {planets.form, spline.form} != {FlankForm()}:
        return HeldFormula()
    arguments = (loading, material, planets.stiffness, spline.stiffness)
    rim, warnings = held_rim(*arguments, solve_contact, theory), outside_range(*arguments)
    source, why = "The thin ring on one-sided springs", " ".join([NOT_ISOLATED, *warnings])
    references = [
        Reference("held-ring", f"contact_{name}" if name in RIM else name, value, source, if_missed=why)
        for name, value in rim.quantities().items()
        if name != "spline_teeth_in_contact"  # teeth that barely touch decide it
    ]
    return HeldFormula(references, rim.spline_loads, warnings)


def _angles(loading: RingLoading, loads: list[RingLoad]) -> tuple[np.ndarray, np.ndarray]:
    """An even grid, and that grid with both sides of each load added, since curves jump there."""
    even = np.linspace(0, 2 * np.pi, 2 * loading.planets * math.ceil(720 / loading.planets), endpoint=False)
    sides = np.add.outer([load.angle for load in loads], [-1e-9, 1e-9]).ravel()
    return even, np.union1d(even, sides % (2 * np.pi))


def _paper(loading: RingLoading, material: Material, out_of_plane: bool) -> tuple[RimCurves, Periodic]:
    """The curves of the paper's model. It gives no displacements; these are the thin ring's under its loads."""
    model = GutyriaRing.of(loading)
    loads = [
        RingLoad(2 * np.pi * k / group.count, (group.radial, 0, 0))
        for group in (model.planets, model.spline)
        for k in range(group.count)
    ]
    even, angles = _angles(loading, loads)
    outer, inner = (model.plane_stress(model.plane_forces(angles), side) for side in ("outer", "inner"))
    curves = RimCurves(
        outer=Periodic(angles, outer),
        inner=Periodic(angles, inner),
        root=Periodic(angles, inner),
        radial=Periodic(even, ThinRing(model.rim, material, loads).displacement(even)[0]),
        peak=model.stress_cycle("outer", out_of_plane=True).maximum if out_of_plane else outer.max(),
    )
    return curves, Periodic(angles, model.face_stress(angles))


def _complete(
    loading: RingLoading, ring: PlainRing, material: Material, out_of_plane: bool
) -> tuple[RimCurves, Periodic]:
    model, rim = loading.on_ring(ring, material), loading.gear.rim
    even, angles = _angles(loading, list(model.loads))
    outer = model.hoop_stress(angles, ring.thickness / 2)
    normal, (sideways, _, moment) = model.force(angles)[1], model.moment(angles)
    face = sideways * ring.face_width / 2 / ring.out_of_plane_inertia
    peak = float((outer + np.abs(face) * out_of_plane).max())
    inner = Periodic(angles, nominal_inner(rim, normal, moment + normal * (ring.mean_radius - rim.mean_radius)))
    radial = Periodic(even, model.displacement(even)[0])
    return RimCurves(Periodic(angles, outer), inner, inner, radial, peak), Periodic(angles, face)
