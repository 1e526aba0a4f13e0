"""The drawings of a case against its dimensions."""

import numpy as np
import pytest
from matplotlib.path import Path as Outline

from fem_check.case import catalogue
from fem_check.case.keys import flattened
from fem_check.drawings import drawing_of
from fem_check.workflows.loading import load


@pytest.mark.parametrize(
    "name", [name for name in catalogue.built_in_cases() if catalogue.built_in(name)["kind"] != "self-test"]
)
def test_dimensions_are_as_long_as_they_say_and_say_what_the_case_does(name):
    study = load(name)
    given = flattened(study.case.resolved())
    for view in drawing_of(study).views:
        for key, value, start, end, _ in view.dimensions:
            assert abs(end - start) == pytest.approx(np.ptp(value) if np.ndim(value) else value), key
            assert given.get(key, value) == pytest.approx(value), key


@pytest.mark.parametrize("name", ["nrel-stage", "five-planets", "spur-internal"])
def test_drawn_teeth_mesh(name):
    """No gear's outline reaches into another by more than the chords of its flanks explain."""
    shapes = [shape for shape in drawing_of(load(name)).views[0].shapes if shape.look == "part"]
    teeth = [np.column_stack([shape.outlines[0].real, shape.outlines[0].imag]) for shape in shapes]
    ring, *others = map(Outline, teeth)
    for outline in teeth[1:]:
        shrunk = outline.mean(axis=0) + 0.99 * (outline - outline.mean(axis=0))
        assert ring.contains_points(shrunk).all()
        assert not any(
            other.contains_points(shrunk).any() for other in others if not np.array_equal(other.vertices, outline)
        )
