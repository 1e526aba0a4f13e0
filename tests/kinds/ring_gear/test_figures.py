"""The figures of the `ring-gear` kind in absolute terms, from the thin ring and the paper."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from support.drafts import drafted

from analytic.rings.stiffening import equivalent_ring
from fem_check.kinds.ring_gear import comparison, contact_report, paper
from fem_check.results.gauges import Gauge
from fem_check.workflows.loading import load


def test_ring_gears_formulas_read_gauges_as_the_thin_ring_does(raba):
    study, angle = load(raba), math.radians(40)
    ring = study.loading.on_ring(study.loading.gear.rim, study.material)

    def predicted(field, **place):
        return study.predict(Gauge("", field, *study.place({"angle": 40, **place})))["thin-ring"]

    assert predicted("stress_tt") == pytest.approx(ring.hoop_stress(angle, 4.5), rel=1e-3)
    strain = 1e6 * ring.hoop_stress(angle, 4.5, 20 - 48.5) / study.material.youngs_modulus
    assert predicted("strain_tt", z=20) == pytest.approx(strain, rel=1e-3)
    bare, stiffened = (formula.curves for formula in study.formulas[1:])
    angles = bare.outer.angles
    assert bare.peak == pytest.approx(max(ring.hoop_stress(angles, 4.5, z).max() for z in (-48.5, 48.5)))
    assert bare.inner(angle) == pytest.approx(ring.hoop_stress(angle, -4.5), rel=1e-3)
    # Statics fixes the section forces but for an even moment, whose mean is naught about the ring's own middle.
    tension, inward = 6 * 6183 / (2 * np.pi), 117.5 - equivalent_ring(study.loading.gear).mean_radius
    gained = stiffened.inner(np.arange(5)) - bare.inner(np.arange(5))
    assert gained == pytest.approx(6 * tension * inward / (97 * 81), rel=0.1)
    fe = SimpleNamespace(**{name: getattr(bare, name) for name in ("outer", "inner", "radial")})
    gap = (stiffened.outer(angles) - bare.outer.values) / np.abs(bare.outer.values).max()
    errors = comparison.curve_errors(study.formulas, fe)
    found = [errors[f"stiffened-ring:outer:{name}"] for name in ("rms", "largest")]
    assert found == pytest.approx([100 * np.linalg.norm(gap) / math.sqrt(len(gap)), 100 * np.abs(gap).max()])


def test_ring_gears_figures_are_the_papers(raba):
    study = load(raba)
    found = [row[1] for row in paper.figures(study.loading, study.material).rows]
    beta = (3 * (1 - study.material.poissons_ratio**2) / (117.5 * 9) ** 2) ** 0.25
    radius = 104 * math.cos(math.radians(20)) / math.cos(math.radians(25.2833))
    expected = [3 * 13.09 * radius, 13090, 6183, 13.09 * 18.5, 6.183 * 18.5, beta * 97]
    assert [*found[:5], found[-3]] == pytest.approx(expected, rel=1e-3)
    shell = paper.GutyriaRing.of(study.loading).antisymmetric_shell(study.material)
    assert found[-2] == pytest.approx(np.abs(shell.bending_stress(np.linspace(0, 48.5, 99))).max(), rel=1e-3)
    assert paper.is_raba(study.loading)


def test_ring_gears_tables_add_up_and_its_spline_law_is_a_fourier_fit(raba):
    run = drafted(raba | {"model": {"theory": "plane-stress"}, "contact": {}}, brief=True)
    for (_, *figures), name in zip(run.rows["ladder"], run.fe, strict=False):
        unit = 1e3 if name.startswith("radial") else 1
        assert figures[0] == pytest.approx(unit * run.formula[f"gutyria:{name}"])
        assert [sum(figures[:4]), figures[4]] == pytest.approx([unit * run.fe[name]] * 2)
    assert [row[3] for row in run.rows["table-5"][2:]] == pytest.approx([66.0, -45.0], abs=0.2)
    assert (run.fe["face_load_factor"], run.rows["spline-law"][0][1]) == pytest.approx(
        (1, run.fe["spline_load_factor"])
    )
    angles = np.pi * np.arange(64) / 32
    law = 5 + np.cos(angles) + 2 * np.sin(3 * angles)
    loads = law + np.cos(2 * angles)
    rows = contact_report.book_table(SimpleNamespace(bearing={"spline": (angles, loads)}), 3).rows
    expected = [(loads.max(), loads.min(), 0), (law.max(), law.min(), 0.5**0.5), (5, 5, 3**0.5)]
    assert np.array([row[1:] for row in rows]) == pytest.approx(np.array(expected) / 5)
