"""The drawing of a self-test problem, if it has one mesh."""

from fem_check.drawings.meshed import mesh_drawing
from fem_check.kinds.self_test.problem import Problem
from fem_check.kinds.self_test.study import SelfTestStudy
from fem_check.results.drawing import Drawing


def drawing(study: SelfTestStudy) -> Drawing | None:
    if not isinstance(problem := study.problem, Problem):
        return None
    points = [gauge.points[0] for gauge in problem.gauges.by_name.values()]
    return mesh_drawing(problem.model(1.0), {"where the answer is known": points})
