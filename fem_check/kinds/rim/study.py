"""The plain rim of a ring or sun gear, on splines or joined to a shell: ring theories against harmonic FE."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from analytic.parts.ring import PlainRing
from analytic.parts.rings.loads import PointForce
from analytic.rings.ranges import ring_warnings
from analytic.rings.ring_supports import rim_compliance, shell_reactions
from analytic.rings.thick_ring import ThickRing
from analytic.rings.thin_ring import ThinRing
from fem_check.fe.core.body import Body
from fem_check.fe.harmonic.fourier import HarmonicField, solve_harmonics
from fem_check.kinds.rim.case import RimCase
from fem_check.models.ring.rim import RimModel, require_meshable
from fem_check.results.causes import Steps, explained, steps_from
from fem_check.results.checks import near_zero_scale
from fem_check.results.records import Panel, Plot, curve
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study

MAX_UNKNOWNS = 10_000_000
ROLLS = {"start": -0.5, "pitch": 0.0, "end": 0.5}
"""Places of contact in the mesh cycle, in base pitches from the pitch point toward larger radii."""
_BOOK = "Airapetov & Genkin 1973, ch. 4"
_ANGLES = np.radians(np.arange(0, 360, 0.5))
_ASSUMPTIONS = (
    "The rim is plain; each tooth or spline hands it a force and couples over the width of a root. Axial forces "
    "are taken at the spline, or by the shell. Displacements are those of the sections, without rigid motion.",
    "Splines that stand closer than the rim is thick bear as a smooth load, in FE and in the formulas. The back "
    "stress leaves out the local stress under a spline.",
    "Rim compliance is the first planet's give along its line of action, per load per face width. Lead error is "
    "how much that give differs from face to face. FE solves neither tooth nor spline: both figures carry the "
    "section's motion to the contact on a rigid lever, and the spline's load follows the book's law. "
    "The back of the rim is the side away from the teeth.",
)
Motion = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""Displacement and rotation of the sections at some angles."""
_PITCH = list(ROLLS).index("pitch")
_THICK = "the shear, stretching and curvature of a thick rim"
_OUT_OF_PLANE = ("twist", "lead_error")
_SLICE, _THINNING, _ROOT_POINTS = 0.1, 25.0, 15
"""For the experiments: a slice's width in rim thicknesses, a membrane's `thinning`, and the forces over a root."""


class Reading(NamedTuple):
    values: dict[str, float]
    radial: np.ndarray
    """Displacement round the rim, in mm."""
    back_stress: np.ndarray
    """Hoop stress round the rim, in MPa."""


class _Detail(NamedTuple):
    field: HarmonicField
    reading: Reading
    density: float


def _ring_motion(ring: ThinRing, angles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return ring.displacement(angles), ring.rotation(angles)


class RimStudy(Study[RimCase]):
    case_type = RimCase
    exports = ("meridian",)

    def __init__(self, case: RimCase) -> None:
        super().__init__(case)
        self.material, self.rim, self.shell = case.material.part(), case.rim.part("rim"), case.joined_shell()
        require_meshable(self.rim)
        self.applied = [case.planet_forces(roll) for roll in ROLLS.values()]
        self.splines = [case.spline_forces(forces) if case.spline else [] for forces in self.applied]
        self.back = case.outward * self.rim.thickness / 2
        self.formulas = self._formulas()

    def specs(self) -> Mapping[str, Spec]:
        labels = {
            "radial_range": ("Radial displacement, peak to peak", "mm"),
            "back_hoop_largest": ("Back hoop stress, largest", "MPa"),
            "back_hoop_least": ("Back hoop stress, least", "MPa"),
            **{f"rim_compliance_{place}": (f"Rim compliance, {place}", "µm*mm/N") for place in ROLLS},
        }
        if self.case.teeth.helix_angle or self.shell:
            labels |= {"twist": ("Twist at the first planet", "mrad"), "lead_error": ("Lead error", "µm")}
        return {name: Spec(label, unit, finite=True) for name, (label, unit) in labels.items()}

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe, detail = refinement.converge("Rim", partial(self._solve, refinement), self.specs())
        references, peak = [], float(np.abs(detail.reading.back_stress).max())
        for model, (source, predicted) in self.formulas.items():
            for name in fe:
                scale = near_zero_scale(fe[name].value, peak) if name.startswith("back") else None
                references.append(Reference(model, name, predicted.values[name], source, scale))
        references = explained(references + self._book(), fe, tolerance, self._experiments(detail, refinement.brief))
        plots = [self._plot(detail.reading)]
        return Findings(fe, references, (), plots, _ASSUMPTIONS, self._warnings(), {"rim": detail.field})

    def _experiments(self, fe: _Detail, brief: bool) -> Callable[[Reference], Steps]:
        """The steps to FE: each formula gains what it lacks, and FE is cut to a slice or put on a membrane."""
        rim = self.rim
        thin_slice = PlainRing(rim.inner_diameter, rim.outer_diameter, _SLICE * rim.thickness)
        models = {
            "thin": lambda: self._beam(ThinRing, self.applied),
            "thick": lambda: self._beam(ThickRing, self.applied),
            "spread": lambda: self._beam(ThickRing, [self._over_roots(forces) for forces in self.applied]),
            "slice": lambda: self._solve_model(RimModel(thin_slice, None, self.material, fe.density))[1],
            "membrane": lambda: self._solve_model(RimModel(rim, self.shell, self.material, fe.density, _THINNING))[1],
        }
        solved = cache(lambda model: models[model]().values)

        def steps(reference: Reference) -> Steps:
            name, rungs = reference.quantity, {}
            if reference.model == "book-compliance":
                rungs["the spline's forces and the rim's swelling"] = "thin"
            if reference.model == "book-shell":
                rungs["the warping of the joint between ring and shell"] = "thin"
            rungs[_THICK] = "thick"
            if not brief:
                rungs["loads over a tooth root in place of points"] = "spread"
            if not (brief or self.shell or name in _OUT_OF_PLANE):
                rungs["elasticity in place of a beam near the loads"] = "slice"
            found = steps_from(reference.value, {effect: solved(model)[name] for effect, model in rungs.items()})
            if reference.model in ("thick-ring", "coupled-shell"):
                del found[_THICK]
            if self.shell and not brief:
                found["the bending of the shell's wall"] = fe.reading.values[name] - solved("membrane")[name]
            return found

        return steps

    def _over_roots(self, forces: list[PointForce]) -> list[PointForce]:
        """Each force spread into `_ROOT_POINTS` forces over the width of a tooth root."""
        root = 2 * self.case.teeth.module / (self.rim.mean_radius - self.back)  # radians
        offsets = root * ((np.arange(_ROOT_POINTS) + 0.5) / _ROOT_POINTS - 0.5)
        return [
            replace(force, angle=force.angle + offset, force=tuple(np.divide(force.force, _ROOT_POINTS)))
            for force in forces
            for offset in offsets
        ]

    def export(self, model: str, density: float) -> Body:
        return RimModel(self.rim, self.shell, self.material, density).body

    def _read(self, motions: list[Motion], stress: np.ndarray) -> Reading:
        """The quantities, from the sections' motion at each place in the mesh cycle and the pitch point's stress."""
        rim = self.rim
        displacement, _ = motions[_PITCH](_ANGLES)
        radial = displacement[0]
        values = {"radial_range": np.ptp(radial), "back_hoop_largest": stress.max(), "back_hoop_least": stress.min()}
        for place, motion, (first, *_) in zip(ROLLS, motions, self.applied, strict=True):
            move, turn = (part[:, 0] for part in motion(np.array([first.angle])))
            normal = math.hypot(*first.force[:2]) or math.inf
            along = np.array(first.force[:2]) / normal
            deflection = along @ [move[0], move[1] + turn[2] * (first.radius - rim.mean_radius)]
            values[f"rim_compliance_{place}"] = 1e3 * deflection * rim.face_width / normal
            if place == "pitch":
                values |= {"twist": 1e3 * turn[1], "lead_error": 1e3 * rim.face_width * along @ [turn[1], -turn[0]]}
        return Reading(values, radial, stress)

    def _beam(self, theory: type[ThinRing], applied: list[list[PointForce]], *, coupled: bool = True) -> Reading:
        """A ring theory under the planets' forces at each place in the mesh cycle, and the support's reactions."""
        rings = []
        for forces in applied:
            if self.shell:
                held = shell_reactions(self.rim, self.material, self.shell, forces, coupled=coupled)
            else:
                held = self.case.spline_forces(forces)
            rings.append(theory(self.rim, self.material, [force.on(self.rim) for force in forces + held]))
        motions: list[Motion] = [partial(_ring_motion, ring) for ring in rings]
        # The stress jumps at a load, so its extremes are also sought on either side of each.
        sides = np.add.outer([force.angle for force in applied[_PITCH]], [-1e-9, 1e-9]).ravel()
        reading = self._read(motions, rings[_PITCH].hoop_stress(np.append(_ANGLES, sides), self.back))
        return reading._replace(back_stress=reading.back_stress[: len(_ANGLES)])

    def _formulas(self) -> dict[str, tuple[str, Reading]]:
        """Each ring theory's source and reading, by model."""
        thin, thick = self._beam(ThinRing, self.applied, coupled=False), self._beam(ThickRing, self.applied)
        if self.shell is None:
            return {"thin-ring": (f"{_BOOK}, §1", thin), "thick-ring": ("Winkler's curved beam with shear", thick)}
        return {
            "book-shell": (f"{_BOOK}, tables 9 to 12", thin),
            "coupled-shell": ("The same, with ring and shell free to warp", thick),
        }

    def _book(self) -> list[Reference]:
        """The book's own compliance formula, which is for equal loads on a free ring."""
        if self.shell or len({force.force for force in self.applied[_PITCH]}) > 1:
            return []
        references = []
        for place, (first, *_) in zip(ROLLS, self.applied, strict=True):
            angle = math.atan2(first.force[0], first.force[1])
            value = 1e3 * rim_compliance(self.rim, self.material, self.case.planets.count, angle, first.radius)
            references.append(Reference("book-compliance", f"rim_compliance_{place}", value, f"{_BOOK}, (3.3)"))
        return references

    def _solve(self, refinement: Refinement, step: Step) -> Level[_Detail]:
        model = RimModel(self.rim, self.shell, self.material, step.density)
        unknowns = 3 * len(model.body.mesh.points) * (2 * len(model.harmonics) - 1)
        refinement.admit(unknowns, MAX_UNKNOWNS)
        field, reading, residual = self._solve_model(model)
        return Level(reading.values, unknowns, "harmonics", residual, _Detail(field, reading, step.density))

    def _solve_model(self, model: RimModel) -> tuple[HarmonicField, Reading, float]:
        """The field, its reading and its residual. A slice of the rim takes its share of the in-plane loads."""
        spline = self.case.spline
        width = model.rim.face_width / self.rim.face_width
        share = np.ones(3) if model.rim == self.rim else np.array([width, width, 0])

        def nodal(by_place: list[list[PointForce]], root_width: float) -> np.ndarray:
            shared = ([replace(force, force=tuple(share * force.force)) for force in placed] for placed in by_place)
            return np.array([model.forces(placed, root_width) for placed in shared])

        forces = nodal(self.applied, 2 * self.case.teeth.module)
        if spline:
            long_waves = (model.harmonics < self.case.spline_waves)[:, None, None]
            forces += long_waves * nodal(self.splines, 0.6 * math.pi * spline.diameter / len(self.splines[_PITCH]))
        solved, residual = solve_harmonics(model.body, model.harmonics, forces, model.fixed)
        fields = list(solved)
        reading = self._read(
            [partial(model.section_motion, field) for field in fields],
            model.back_stress(fields[_PITCH], _ANGLES, self.back),
        )
        return fields[_PITCH], reading, residual

    def _warnings(self) -> list[str]:
        rim, shell = self.rim, self.shell
        warnings = ring_warnings(rim, thick=True, wide=bool(self.case.teeth.helix_angle or shell))
        if any(force.force[1] > 0 for force in self.splines[_PITCH]):
            warnings.append("The loads are so unequal that some splines would have to pull; a real gear would shift.")
        if shell and shell.thickness > 0.2 * rim.thickness:
            warnings.append("The shell is over a fifth as thick as the rim; the formulas take it for a membrane.")
        return warnings

    def _plot(self, fe: Reading) -> Plot:
        readings = {"FE": fe} | {model: reading for model, (_, reading) in self.formulas.items()}

        def panel(x_label: str, y_label: str, x: np.ndarray, pick: Callable[[Reading], object]) -> Panel:
            lines = (curve(name, x, np.array(pick(r)), "fe" if r is fe else "model") for name, r in readings.items())
            return Panel(x_label, y_label, tuple(lines))

        around, degrees = "Angle from the first planet, degrees", np.degrees(_ANGLES)
        panels = (
            panel(around, "Radial displacement, mm", degrees, lambda reading: reading.radial),
            panel(around, "Back hoop stress, MPa", degrees, lambda reading: reading.back_stress),
            panel(
                "Contact from the pitch point, base pitches",
                "Rim compliance, µm·mm/N",
                np.array([*ROLLS.values()]),
                lambda reading: [reading.values[f"rim_compliance_{place}"] for place in ROLLS],
            ),
        )
        return Plot("comparison", "Ring formulas against FE", panels)


STUDY = RimStudy
