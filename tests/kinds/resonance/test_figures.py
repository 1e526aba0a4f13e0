"""The figures of the `resonance` kind in absolute terms, by masses on springs."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from support.drafts import DENSITY, E, drafted, main_step, told
from support.train import COSINE, FORCE, SINE, TRAIN, gearbox

from analytic.dynamics.floquet import Cycle
from analytic.teeth import iso6336
from fem_check.kinds.resonance import formulas
from fem_check.kinds.resonance.bands import unstable_bands
from fem_check.kinds.resonance.case import DriveSection
from fem_check.kinds.resonance.modes import RingOnSprings
from fem_check.kinds.resonance.ring import Ring, Vibration
from fem_check.kinds.resonance.tables import modes_table, zones_table
from fem_check.workflows.loading import load


def test_rigid_ring_on_its_meshes_is_one_mass_on_springs():
    train = load(TRAIN | {"kind": "resonance"}).train
    ring = Ring(Cycle(np.array([5e5, 3e5]), np.array([0.4, 0.6])), 1e-6, 700, 50, 58)
    vibration, springs = Vibration(ring, train, DriveSection(added_inertia=0.03)), 1 / np.array([3e-6, 1e-6 + 1 / 3e5])
    found, frequency = vibration.values(), math.sqrt(4 * springs.mean() * train.ring.base_radius**2 / 80) / (2 * np.pi)
    rpm, depth = 60 / 58 * 84 / 26, np.ptp(springs) / springs.sum()
    expected = {"teeth_stiffness": 380, "rim_stiffness": 1000, "ring_inertia": 0.05, "pulsation_depth": 100 * depth}
    assert {name: found[name] for name in expected} | {"f": found["natural_frequency"]} == pytest.approx(
        expected | {"f": frequency}
    )
    assert [found["first_speed"], found["second_speed"]] == pytest.approx(
        [2 * frequency * rpm, frequency * rpm], rel=0.03
    )
    assert found["first_width"] == pytest.approx(100 * depth * 2 / np.pi * math.sin(0.4 * np.pi), rel=0.06)
    assert zones_table({"": vibration}, 0.01).rows[-1][2:] == pytest.approx([1400 * rpm] * 2 + [14 * rpm] * 2)


def test_resonance_formulas_meet_fe_on_a_slender_ring_and_the_article_is_its_bare_rim():
    gears = {"sun": {"teeth": 60}, "planet": {"teeth": 30, "count": 3}, "ring": {"teeth": 120, "outer_diameter": 330}}
    run = drafted(TRAIN | gears | {"kind": "resonance", "drive": {"ring_width": 30, "wheel_radius": 400}}, True, 1e-6)
    train, material, rim = run.study.train, run.study.material, run.study.train.ring.rim
    for name in ("rim_stiffness", "ring_inertia", "rim_frequency", "lowest_frequency", "natural_frequency"):
        assert run.miss[f"corrected:{name}"] == pytest.approx(0, abs=0.12), name
    pair = 20 * iso6336.single_stiffness(train.ring_mesh, material) * train.ring_mesh.contact_ratio
    assert [run.formula[f"{model}:teeth_stiffness"] for model in ("article", "corrected")] == pytest.approx(
        [pair] * 2, rel=0.01
    )
    assert run.fe["teeth_stiffness"] == pytest.approx(pair / 0.8, rel=0.25)
    oval = 9 * np.pi * E * 30 * rim.thickness**3 / 12 / rim.mean_radius**3
    inertia = DENSITY * np.pi * 30 * (165**4 - 153.125**4) / 2
    assert [1e3 * run.formula[f"article:{name}"] for name in ("rim_stiffness", "ring_inertia")] == pytest.approx(
        [oval, inertia]
    )
    assert formulas.article(train, material, 30).meshings == 270
    assert run.study.force == pytest.approx(FORCE)
    _, _, rpm, _, speed, _ = run.rows["bands"][0]
    assert speed == pytest.approx(rpm / 3 * 60 * 2 * np.pi * 0.4e-3)
    assert next(row[3] for row in run.rows["modes"] if "torsional" in row[2]) == pytest.approx(run.fe["rotation_share"])
    ladder = [row[2] for row in run.rows["ladder"] if row[0] == "article"]
    assert told(run.note["article:natural_frequency"]) == pytest.approx(main_step(*np.diff(ladder)), rel=0.01)
    ladder = np.array([row[4] for row in run.rows["ladder"] if row[0] == "article"])
    assert told(run.note["article:first_speed"]) == pytest.approx(
        main_step(*100 * np.diff(ladder) / ladder[-1]), rel=0.01
    )
    waves = formulas.corrected(train, material, 30).waves
    every_third = (waves.diameters > 0) & (waves.diameters % 3 == 0)
    assert 3 * (waves[2][every_third] / waves.squares[every_third]).sum() == pytest.approx(
        waves.compliances.sum(), rel=0.15
    )


def test_one_sprung_mode_has_the_bands_of_its_own_zones():
    train = load(TRAIN | {"kind": "resonance", "ring": {"teeth": 58, "outer_diameter": 175}}).train
    ring = formulas.corrected(train, load(gearbox()).box.material, 20)
    cycle = np.where(np.arange(12) < 5, 5e5, 3e5)
    spring_model = RingOnSprings(ring.waves, np.column_stack([cycle] * 4))
    modes, mode = spring_model.modes, spring_model.torsional
    twist = (modes.rotation_shares / (2 * np.pi * modes.frequencies) ** 2).sum() / ring.inertia
    assert twist == pytest.approx((1 / cycle.mean() + ring.rim_compliance) / (4 * train.ring.base_radius**2), rel=0.01)
    kept = np.arange(mode + 1)
    whole = np.linalg.inv(modes.shapes.T @ spring_model.stiffness(spring_model.teeth[0]) @ modes.shapes)
    assert spring_model.condensed(kept)[0, mode, mode] == pytest.approx(1 / whole[mode, mode])
    squares = Cycle.evenly(spring_model.condensed(kept[-1:]).ravel())
    expected = np.sqrt(squares.middle / np.array(squares.zones(1, 0.002)[0][::-1])) / np.pi
    bands = unstable_bands(spring_model, 60, 0.002)
    (band,) = (band for band in bands if band.frequencies == (modes.frequencies[mode],) * 2 and band.order == 1)
    assert [band.low, band.high] == pytest.approx(expected, rel=1e-3)
    rows = modes_table(SimpleNamespace(spring_model=spring_model)).rows
    assert [row[1] for row in rows] == [np.isclose(modes.frequencies, row[0]).sum() for row in rows]


def test_helical_rings_formulas_count_their_pairs_and_keep_the_mean_stiffness():
    study = load(TRAIN | {"kind": "resonance", "gears": TRAIN["gears"] | {"helix_angle": 18}})
    pair = study.train.ring_mesh
    mean = 20e3 * iso6336.single_stiffness(pair, study.material) * pair.contact_ratio
    article, corrected = (
        ring(study.train, study.material, 20).teeth for ring in (formulas.article, formulas.corrected)
    )
    assert [cycle.values @ cycle.shares for cycle in (article, corrected)] == pytest.approx([mean] * 2)
    pairs = pair.contact_ratio + 20 * math.sin(math.radians(18)) / (2.5 * np.pi)
    assert mean / np.ptp(article.values) == pytest.approx(pairs)
    assert study.force == pytest.approx(4000 * math.hypot(1, SINE / COSINE / math.cos(math.radians(18))))
