"""The `precession` kind against the motion of its contact point."""

import math

import pytest
from support.drafts import drafted


def test_precession_slides_as_its_contact_point_moves():
    crowns = {"fixed": {"radius": 45, "offset": 20, "teeth": [30, 32]}}
    crowns["driven"] = {"radius": 38, "offset": 0, "teeth": [26, 25]}
    run = drafted({"kind": "precession", "crank": {"speed": 600, "nutation_angle": 30}, **crowns})
    rate, tangent, cosine = 20 * math.pi, math.tan(math.pi / 6), math.cos(math.pi / 6)
    axial = rate * tangent * (45 / 2 - 10 * cosine)
    assert [run.fe["fixed_axial_30"], run.formula["corrected:fixed_axial_30"]] == pytest.approx([axial] * 2, rel=1e-3)
    rows = {row[:2]: row[2:] for row in run.rows["sliding"]}
    across = rate * (10 * cosine + math.hypot(45 / cosine - 10, 5) / 16)
    assert rows["fixed", 30] == pytest.approx([5 * rate, axial, across, math.hypot(5 * rate, axial, across)])
    assert rows["driven", 0][2] == pytest.approx(rate * 38 / cosine * (2 - 30 / 32 - 30 * 26 / (32 * 25)))
