"""What the drawings of several kinds share. Each kind's `drawing.py` puts its own together from these."""

from typing import Any

from fem_check.case.catalogue import kind_module
from fem_check.results.drawing import Drawing
from fem_check.results.study import Study


def drawing_of(study: Study[Any]) -> Drawing | None:
    """The drawing that the study's kind makes of it; None if there is no one part to draw."""
    return kind_module(study.case.kind, "drawing").drawing(study)
