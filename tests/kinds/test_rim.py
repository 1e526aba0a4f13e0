"""The `rim` kind against statics, and its formulas against FE where their assumptions hold."""

import math

import numpy as np
import pytest
from support.checks import gaps, worst

from analytic.rings.thin_ring import ThinRing
from fem_check.workflows.loading import load

SLENDER = {"inner_diameter": 1998, "outer_diameter": 2002, "face_width": 2}


@pytest.mark.parametrize(("gear", "pitch", "spline"), [("ring", 400, 456), ("sun", 460, 404)])
def test_rims_planets_push_along_one_line_and_its_figures_are_the_rings_motions(built_in, gear, pitch, spline):
    study = load(built_in("rim", teeth={"gear": gear, "pitch_diameter": pitch}, spline={"diameter": spline}))
    angle, outward = math.radians(21), 1 if gear == "ring" else -1
    push = complex(outward * math.tan(angle), 1) * 22000
    for roll, (first, second, *_) in zip((-0.5, 0, 0.5), study.applied, strict=True):
        turn = np.exp(1j * first.angle)
        along = outward * roll * 4 * math.pi * math.cos(angle) * push / abs(push)
        assert (first.radius * turn, complex(*first.force[:2]) * turn) == pytest.approx((pitch / 2 + along, push))
        assert (first.force[2], second.angle - first.angle) == pytest.approx((22000 * math.tan(np.pi / 12), np.pi / 2))
    held, first = study.splines[1], study.applied[1][0]
    sizes = np.array([point.force[1] for point in held])
    assert (sizes.sum(), np.fft.fft(sizes)[4].real / sizes.sum()) == pytest.approx(
        (-80000 * pitch / spline, 0.05), rel=0.02
    )
    assert held[5].force[0] / held[5].force[1] == pytest.approx(outward * math.tan(math.pi / 6))
    ring = ThinRing(study.rim, study.material, [point.on(study.rim) for point in study.applied[1] + held])
    move, turn, found = ring.displacement(0.0), ring.rotation(0.0), study.formulas["thin-ring"][1]

    def closing(z):
        return (move + np.cross(turn, [pitch / 2 - 215, 0, z]))[:2] @ [push.real, push.imag] / abs(push)

    expected = [1e3 * closing(0) * 50 / abs(push), 1e3 * (closing(25) - closing(-25)), 1e3 * turn[1]]
    assert [found.values[name] for name in ("rim_compliance_pitch", "lead_error", "twist")] == pytest.approx(expected)
    assert found.back_stress[30] == pytest.approx(ring.hoop_stress(math.radians(15), outward * 10))


@pytest.mark.parametrize(("gear", "pitch", "spline"), [("ring", 1995, 2004), ("ring", 1995, 1996), ("sun", 2005, 1996)])
def test_slender_rim_with_unequal_helical_loads_and_an_uneven_spline(gear, pitch, spline):
    found = gaps(
        "rim",
        rim=SLENDER,
        teeth={"gear": gear, "pitch_diameter": pitch, "module": 1, "pressure_angle": 24, "helix_angle": 25},
        planets={"count": 4, "tangential_force": 1, "shares": [1.2, 0.9, 1.0, 0.9]},
        spline={"count": 200, "diameter": spline, "unevenness": 0.3},
    )
    # The peak under a planet is a cusp, which the harmonics of so slender a ring do not resolve.
    assert worst(found, "thin-ring", "largest", "least") < 0.01
    assert min(found["thin-ring:back_hoop_least"], found["thin-ring:back_hoop_largest"]) < 0.01


def test_books_compliance_formula_through_the_mesh_cycle():
    teeth = {"gear": "ring", "pitch_diameter": 1990, "module": 3}
    found = gaps(
        "rim",
        rim=SLENDER,
        teeth=teeth,
        planets={"count": 3, "tangential_force": 1},
        spline={"count": 300, "diameter": 2004},
    )
    assert worst(found, "book-compliance") < 0.01


def test_ring_on_a_membrane():
    found = gaps(
        "rim",
        rim={"inner_diameter": 1990, "outer_diameter": 2010, "face_width": 10},
        teeth={"gear": "ring", "pitch_diameter": 1980, "module": 2},
        planets={"count": 3, "tangential_force": 1},
        shell={"length": 4000, "thickness": 0.2},
    )
    assert worst(found, "coupled-shell", "largest", "twist", "lead_error") < 0.01
