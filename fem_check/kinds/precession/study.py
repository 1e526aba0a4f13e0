"""The case file and the study of a precessional drive."""

import math
from collections.abc import Mapping
from typing import Annotated

import numpy as np
from pydantic import Field

from analytic.dynamics.precession import Crown
from analytic.errors import InputError
from fem_check.case.schema import Case, Section
from fem_check.case.units import POSITIVE, Angle, Count, Length, Speed
from fem_check.results.causes import NOT_ISOLATED
from fem_check.results.records import Cell, Panel, Plot, Table, curve
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study

_SOURCE = "Gromyko, Makarevich & Titenkov, (2)"
_ANGLES = (15, 30, 90)
_ASSUMPTIONS = (
    "There is no mesh here: the FE column is the contact position (1), differentiated by central differences.",
    "The article's figure of the mechanism is lost. So (1) itself, and the vertical and horizontal speeds, "
    "stand as printed and are not checked.",
)


class CrankSection(Section):
    speed: Annotated[Speed, POSITIVE]
    nutation_angle: Annotated[Angle, Field(gt=0, lt=45)]


class CrownSection(Section):
    radius: Annotated[Length, POSITIVE] = Field(description="The article's R")
    offset: Annotated[Length, Field(ge=0)] = Field(description="From the centre of precession; the article's b")
    teeth: tuple[Annotated[Count, POSITIVE], Annotated[Count, POSITIVE]] = Field(description="z1, z2; or z3, z4")


class PrecessionCase(Case):
    crank: CrankSection
    fixed: CrownSection = Field(description="The mesh with the fixed wheel, the article's T")
    driven: CrownSection | None = Field(None, description="The mesh with the driven wheel, P")


class PrecessionStudy(Study[PrecessionCase]):
    case_type = PrecessionCase

    def __init__(self, case: PrecessionCase) -> None:
        super().__init__(case)
        nutation, first = math.radians(case.crank.nutation_angle), case.fixed.teeth[0] / case.fixed.teeth[1]
        self.rate, self.crowns = case.crank.speed * math.pi / 30, dict[str, Crown]()
        for name, table in (("fixed", case.fixed), ("driven", case.driven)):
            if table is not None:
                if table.offset * math.sin(nutation) >= table.radius:
                    raise InputError(f"{name}.offset", "throws the crown further than its own radius")
                creep = 1 - first + (name == "driven") * (1 - first * table.teeth[0] / table.teeth[1])
                self.crowns[name] = Crown(table.radius, table.offset, nutation, creep)

    def specs(self) -> Mapping[str, Spec]:
        return {
            f"{name}_axial_{angle}": Spec(f"Axial sliding, {name} mesh, at {angle}°, from (1)", "mm/s", True)
            for name in self.crowns
            for angle in _ANGLES
        }

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        found = refinement.converge("Differences", self._differentiate, self.specs())[0]
        misprint = "Its second term has a cosine where the derivative of (1) has a sine."
        references = [
            Reference(model, f"{name}_axial_{angle}", self.rate * speed, _SOURCE, if_missed=why)
            for model, why in (("printed", misprint), ("corrected", NOT_ISOLATED))
            for name, crown in self.crowns.items()
            for angle, speed in zip(_ANGLES, crown.axial(np.radians(_ANGLES), printed=model == "printed"), strict=True)
        ]
        degrees, panels, rows = np.arange(0, 361, 3), [], list[tuple[Cell, ...]]()
        for name, crown in self.crowns.items():
            parts = ("vertical", "axial", "horizontal", "sliding")
            speeds = {part: self.rate * getattr(crown, part)(np.radians(degrees)) for part in parts}
            curves = [curve(part, degrees, values) for part, values in speeds.items()]
            curves.append(curve("differentiated", degrees[::5], self._slope(crown, degrees[::5], 1e-4), "fe-points"))
            panels.append(Panel("Crank angle, degrees", "Speed, mm/s", tuple(curves), f"{name.capitalize()} mesh"))
            rows += [(name, float(degrees[i]), *(v[i] for v in speeds.values())) for i in (0, 5, 10, 20, 30, 45, 60)]
        columns = ("Mesh", "Crank, degrees", "Vertical", "Axial", "Horizontal", "Resultant")
        table = Table("sliding", "Sliding speeds, mm/s", columns, ("", ".0f", *[".1f"] * 4), tuple(rows))
        return Findings(found, references, [table], [Plot("sliding", "Sliding speeds", tuple(panels), 2)], _ASSUMPTIONS)

    def _slope(self, crown: Crown, degrees: np.ndarray, step: float) -> np.ndarray:
        crank = np.radians(degrees)
        return self.rate * (crown.position(crank + step) - crown.position(crank - step)) / (2 * step)

    def _differentiate(self, step: Step) -> Level[None]:
        speeds = np.concatenate(
            [self._slope(crown, np.array(_ANGLES), 0.02 / step.density) for crown in self.crowns.values()]
        )
        return Level(dict(zip(self.specs(), speeds, strict=True)), 2 * len(speeds), "central differences", 0.0, None)


STUDY = PrecessionStudy
