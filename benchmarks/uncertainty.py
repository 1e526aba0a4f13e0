"""How often the error bars cover the true error, on quantities with exact answers."""

from collections.abc import Iterable

import numpy as np

from fem_check.kinds.self_test import classical
from fem_check.results.convergence import estimate

ELEMENTS = ("gmsh", "triangle6", "quad8", "quad9")


def samples(coarsest_densities: Iterable[float]) -> list[tuple[str, float | None, float]]:
    """(convergence, uncertainty, true error) for each quantity, element and series of three meshes.

    Density 0.125 is two or three elements to a radian: as coarse as these parts can be meshed.
    """
    found = []
    for make in (classical.lame, classical.kirsch, classical.curved_bar):
        for problem in map(make, ELEMENTS):
            for coarsest in coarsest_densities:
                levels = [problem.level(problem.model(coarsest * ratio)).values for ratio in (1, 1.5, 2.25)]
                for name, answer in problem.answers.items():
                    values = [level[name] for level in levels]
                    uncertainty, convergence, _ = estimate((2.25, 1.5, 1), values)
                    found.append((convergence, uncertainty, abs(values[-1] - answer)))
    return found


if __name__ == "__main__":
    print("| Coarsest mesh | Estimates | Covered | Taken for singular | Median overstatement |\n|---|--:|--:|--:|--:|")
    for density in (0.14, 0.2, 0.29, 0.42):  # not those on which the safety factors were chosen
        ratios = np.array([(uncertainty or 0) / error for _, uncertainty, error in samples([density])])
        covered, flagged, median = np.mean(ratios >= 1), np.mean(ratios == 0), np.median(ratios)
        cells = f"{16 * density:.0f} to {24 * density:.0f} cells a radian"
        print(f"| {cells} | {len(ratios)} | {covered:.1%} | {flagged:.1%} | {median:.0f}× |")
