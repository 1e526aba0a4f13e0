"""The `tooth-series` kind against the book's specimens and measurements."""

import math

import numpy as np
import pytest
from support.drafts import MATERIAL, E, drafted, told

from analytic.teeth.tooth_compliance import PairFormulas, Tooth
from fem_check import verify

COSINE_20 = math.cos(math.radians(20))


def test_series_reads_its_specimens_where_their_names_say():
    case = {"kind": "tooth-series", "material": MATERIAL, "pair": [{"teeth": [20, 20], "module": 6}]}
    run = drafted(case | {"tooth": [{"teeth": 24}]}, tolerance=1e-6)
    pair, tooth = run.study.specimens.values()
    assert np.diff(list(pair.places.values())) == pytest.approx(np.ptp(pair.part.path) / 4)
    assert np.hypot(list(tooth.places.values()), 12 * COSINE_20) == pytest.approx([12, 12.5, 13])
    assert [gear.body_diameter for gear in (pair.part.pinion, tooth.part)] == pytest.approx([48, 9.6])
    assert {name: run.formula[f"completed:{name}"] for name in run.fe} == pytest.approx(run.fe, rel=0.12)
    material = run.study.material
    assert run.formula["book:tooth_1_tip"] == pytest.approx(1e3 * Tooth(tooth.part, material).book(tooth.places["tip"]))
    book = 1e3 * PairFormulas(pair.part, material).book(pair.places["pitch"], 400)
    assert run.formula["book:pair_1_pitch"] == pytest.approx(book)
    iso = (0.04723 + (0.15551 + 0.25791) / 20) * 206000 / E / (0.8 * 0.975)
    assert run.formula["iso:pair_1_pitch"] == pytest.approx(iso)
    assert told(run.note["iso:pair_1_pitch"]) == pytest.approx(-0.2 * iso, rel=0.01)
    assert any(note.startswith("Mainly") for name, note in run.note.items() if name.startswith("book"))


def test_fe_lies_amid_the_books_measurements():
    result = verify("measured-pairs", quality="draft")
    gaps = np.array([check.discrepancy for check in result.checks if check.model == "measured"])
    assert len(gaps) == 42
    assert abs(gaps.mean()) < 0.03
    assert gaps.std() < 0.1
