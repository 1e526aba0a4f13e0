"""The spline model's read-out on a rigid turn."""

import numpy as np
import pytest
from support.models import work

from fem_check.fe.contact.point_loads import PointLoads
from fem_check.models.spline import SplineModel, spline_sector
from fem_check.workflows.loading import load


def test_spline_reads_the_turn_of_its_root_circle_along_the_line_of_action():
    gear = load("spline").joint.shaft
    section, stations = spline_sector(gear, 0.6)
    sector = section.extruded(stations)
    measure = PointLoads.of(SplineModel._root_turn(gear, sector))
    turned = work(measure, sector, lambda p: np.cross([0, 0, 1], p) * p[:, 2:])
    assert turned == pytest.approx([-gear.base_radius * gear.face_width / 2])
