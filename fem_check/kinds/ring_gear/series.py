"""The solve function of a ring's refinement series."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.ring_loads import RingLoads
from fem_check.case.tables.ring_contact import Contact
from fem_check.errors import SolveError
from fem_check.fe.core.body import Theory
from fem_check.fe.core.field import CyclicField
from fem_check.fe.swept.body import SweptBody
from fem_check.kinds.ring_gear import comparison, solved
from fem_check.kinds.ring_gear.formulas import Formula
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.model import MAX_UNKNOWNS, RingModel, RingSolver, ring_model
from fem_check.models.ring.readout import FieldReader, RimCurves, basis_error
from fem_check.results.gauges import Gauges
from fem_check.results.refinement import Level, Refinement, Step


class Finest(NamedTuple):
    """What the study needs from the finest step beside its quantities."""

    curves: RimCurves
    field: CyclicField
    in_contact: solved.RingContactSolution | None

    @property
    def fields(self) -> dict[str, CyclicField]:
        """The fields by the names of their files. The report's pictures are of the first."""
        return ({"ring-contact": self.in_contact.field} if self.in_contact else {}) | {"ring": self.field}


class Readings(NamedTuple):
    """What the main model reads beyond the stresses of rim and fillets."""

    gauges: Gauges
    formulas: Sequence[Formula]
    contact: Contact | None


class RingSeries:
    """Solves the gear, or the ring `plain`, step by step. Without `readings` only the rim is read.

    A 3D ring's reduced basis starts from that of the step before.
    """

    def __init__(
        self,
        loading: RingLoads,
        material: Material,
        theory: Theory,
        refinement: Refinement,
        plain: PlainRing | None = None,
        readings: Readings | None = None,
    ) -> None:
        self._refinement, self._plain, self._readings = refinement, plain, readings
        self._admit = partial(refinement.admit, default_cap=MAX_UNKNOWNS)
        self._model = partial(ring_model, loading, material, theory, plain=plain, admit=self._admit)
        self._earlier: SweptBody | None = None
        self._coarsest: RingSolver | None = None
        self.positions: Sequence[Mapping[str, float]] = ()
        """The quantities in contact in several positions, on the coarsest mesh. A brief run has none."""
        self.warnings: dict[str, str] = {}

    def solve(self, step: Step) -> Level[Finest]:
        level = self._solved(step)
        stresses = [name for name in level.values if name.removeprefix(solved.SOLVED) in solved.STRESSES]
        errors = {name: basis_error(name, self._earlier) * abs(level.values[name]) for name in stresses}
        return replace(level, errors=errors)

    def _solved(self, step: Step) -> Level[Finest]:
        (density, order), contact = step.mesh, self._readings and self._readings.contact
        model = self._model(density, held=bool(contact), order=order)
        if contact:
            held = HeldRing(model, contact.planets, contact.holders, step.density, earlier=self._earlier)
            level = self._in_contact(held)
            if step.rank == 0 and not self._refinement.brief:
                with suppress(SolveError):  # they only inform, and must not stop the run
                    self.positions = solved.other_positions(held, contact)
            return level
        solver = model.solver(earlier=self._earlier)
        self._accept(solver.unknowns, solver.swept)
        self._coarsest = self._coarsest or solver
        return self._level(solver.model, solver.unknowns, *next(solver.fields()))

    def rough_contact(self, contact: Contact) -> Mapping[str, float]:
        """The quantities with the contact solved on the coarsest mesh."""
        assert self._coarsest
        model, swept = self._coarsest.model, self._coarsest.swept
        return solved.solve(HeldRing(model, contact.planets, contact.holders, 1.0, earlier=swept)).values

    def _accept(self, unknowns: int, swept: SweptBody | None) -> None:
        self._admit(unknowns)
        self._earlier = swept
        self._refinement.warnings += swept.warnings if swept else []

    def _in_contact(self, held: HeldRing) -> Level[Finest]:
        self._accept(held.ring.unknowns, held.ring.swept)
        assumed, found = self._level(held.model, held.unknowns, *held.assumed()), solved.solve(held)
        values = {**assumed.values, **found.values, **({} if self._refinement.brief else solved.face_alone(held))}
        finest, residual = assumed.detail._replace(in_contact=found), max(assumed.residual, found.residual)
        self.warnings |= {**found.singular, **{warning: warning for warning in held.warnings}}
        return replace(assumed, values=values, residual=residual, detail=finest, unbounded=found.singular.keys())

    def _level(self, model: RingModel, unknowns: int, field: CyclicField, residual: float) -> Level[Finest]:
        reader = FieldReader(model.loading, field, model.stations, model.cut_forces)
        curves = reader.curves(self._plain)
        values = curves.quantities(model.loading)
        if self._readings:
            values |= self._readings.gauges.read(field, model.body.material)
            values |= reader.fillets() | comparison.curve_errors(self._readings.formulas, curves)
        return Level(values, unknowns, "cyclic reduction", residual, Finest(curves, field, None), model.meshed.order)
