"""The FE engine against problems whose answers are known."""

from collections.abc import Callable, Mapping
from functools import partial

from pydantic import Field

from fem_check.case.schema import Case, suggestion
from fem_check.errors import InputError
from fem_check.fe.core.static import StaticModel
from fem_check.kinds.self_test import classical, nafems
from fem_check.kinds.self_test.fields import Manufactured, PatchTest
from fem_check.kinds.self_test.problem import Problem
from fem_check.results.refinement import Refinement, Spec
from fem_check.results.study import Findings, Study
from meshes.mesh import Mesh

PROBLEMS: dict[str, Callable[[], Problem | PatchTest | Manufactured]] = {
    "patch": PatchTest,
    "manufactured-2d": partial(Manufactured, "plane-strain"),
    "manufactured-axisymmetric": partial(Manufactured, "axisymmetric"),
    "manufactured-3d": partial(Manufactured, "3d"),
    "lame": classical.lame,
    "kirsch": classical.kirsch,
    "curved-bar": classical.curved_bar,
    "le1": nafems.le1,
    "le10": nafems.le10,
    "fv32": nafems.fv32,
    "fv41": nafems.fv41,
}


class SelfTestCase(Case):
    problem: str = Field(description=", ".join(PROBLEMS))


class SelfTestStudy(Study[SelfTestCase]):
    case_type = SelfTestCase

    def __init__(self, case: SelfTestCase) -> None:
        super().__init__(case)
        if case.problem not in PROBLEMS:
            raise InputError("problem", f"'{case.problem}' is unknown; {suggestion(case.problem, PROBLEMS)}")
        self.problem = PROBLEMS[case.problem]()

    def specs(self) -> Mapping[str, Spec]:
        return self.problem.specs()

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        return self.problem.run(refinement)

    def export(self, model: str, density: float) -> Mesh | StaticModel:
        if not isinstance(self.problem, Problem):
            raise InputError("problem", f"'{self.case.problem}' has many meshes, and none to export")
        made = self.problem.model(density)
        return made if made.forces.any() else made.body.mesh


STUDY = SelfTestStudy
