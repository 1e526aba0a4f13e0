"""How often the error bars cover the true error, on quantities with exact answers."""

from fem_check.convergence import estimate
from fem_check.studies.self_test import classical

ELEMENTS = ("gmsh", "triangle6", "quad8", "quad9")


def samples(coarsest_densities):
    """(convergence, uncertainty, true error) for each quantity, element and series of three meshes.

    Density 0.125 is two or three elements to a radian: as coarse as these parts can be meshed.
    """
    found = []
    for make in (classical.lame, classical.kirsch, classical.curved_bar):
        for problem in map(make, ELEMENTS):
            for coarsest in coarsest_densities:
                levels = [problem.level(problem.model(coarsest * step)).values for step in (1, 1.5, 2.25)]
                for name, answer in problem.answers.items():
                    values = [level[name] for level in levels]
                    uncertainty, convergence, _ = estimate((2.25, 1.5, 1), values)
                    found.append((convergence, uncertainty, abs(values[-1] - answer)))
    return found
