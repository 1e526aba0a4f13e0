"""No key of a gearbox is ignored without a word, and none can be added without joining these tests."""

from pathlib import Path

import numpy as np
import pytest
from support.gearbox import GEARS, changed, model_of, reading_at
from support.gearbox_keys import OWN, SHARED, TOLERANCES, base, first_values, units, with_keys

from fem_check.case.schema import Case
from fem_check.workflows.loading import load

ELSEWHERE = {
    "test_the_phasing_rule": ["sun.teeth", "planet.teeth", "ring.teeth", "planet.count", "model.dimensions"],
    "test_positions_that_are_all_one_state_are_replaced_and_the_real_harmonic_is_listed": ["model.positions"],
    "test_flat_gearbox_on_soft_springs_adds_up_in_every_table": ["support.held", "sun_spline.surface_layer"],
    "test_stiff_bodies_on_their_bearings_are_classed_and_matched_as_the_lumped_model": ["modes.count"],
    "test_an_unstable_band_lies_at_the_sum_of_its_modes": ["modes.speed_range", "modes.damping_ratio"],
}
"""Keys that only a whole run shows, by a test in this folder that uses them."""
NOT_THE_MODELS = {
    "derived",
    "material.yield_strength",
    "ring_support.fit.material.yield_strength",
    "bridges.shape",
    "ring_spline.surface_layer",
    "sun_spline.diametral_pitch",
    "ring_spline.diametral_pitch",
}
"""Keys that other kinds or the strength check read, or that only name or restate a key of the groups."""
ACROSS_THE_FACE = ("lead", "tilts")
"""These groups are set against geometry key by key, here and in test_study.py, which costs less than solving them."""


def varied(keys):
    return [key for key, values in keys.items() if isinstance(values, tuple)]


def idle(keys, case, answer):
    """The keys whose second value gives the `answer` of their first."""
    case = with_keys(case, first_values(keys))
    before = answer(case)
    return [key for key in varied(keys) if answer(with_keys(case, {key: keys[key][1]})) == before]


def test_every_key_is_in_one_of_these_tests():
    groups = [group.keys for group in (SHARED | OWN).values()]
    tested = {key for keys in (*groups, TOLERANCES) for key in varied(keys)}
    tested |= {key for keys in ELSEWHERE.values() for key in keys} | NOT_THE_MODELS
    assert tested == {key for key in units() if key.partition(".")[0] not in Case.model_fields}
    tests = "".join(path.read_text("utf-8") for path in Path(__file__).parent.glob("test_*.py"))
    assert [name for name in ELSEWHERE if f"def {name}(" not in tests] == []


@pytest.mark.parametrize("name", SHARED)
def test_each_shared_key_reaches_the_parts_that_are_solved(name):
    def parts(case):
        study = load(case)
        return repr((study.box, study.stage.splines))

    assert idle(SHARED[name].keys, base(SHARED[name].solid), parts) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in OWN if name not in ACROSS_THE_FACE])
def test_each_key_of_the_assembly_moves_the_solution_or_brings_a_warning(name):
    group = OWN[name]

    def solution(case):
        model = model_of(case, 0.4, 2, fields=False)
        reading = reading_at(model)
        figures = (reading.wind_up, *reading.line_loads.ravel())
        return [f"{figure:.5g}" for figure in figures], load(case).case.unused_keys()

    assert idle(group.keys, base(group.solid), solution) == []


@pytest.mark.parametrize("key", [key for name in ACROSS_THE_FACE for key in OWN[name].keys])
def test_a_plane_stage_warns_of_what_acts_across_the_face(key):
    case = with_keys(base(False), {key: (OWN["lead"].keys | OWN["tilts"].keys)[key][1]})
    assert any("In 2D" in warning for warning in load(case).warnings)


def test_each_tolerance_moves_the_samples():
    def samples(case):
        return [errors.vector.tolist() for errors in load(case).case.tolerances.drawn(3)]

    assert idle(TOLERANCES, base(True), samples) == []


@pytest.mark.parametrize(("distribution", "deviation"), [("normal", 1 / 3), ("uniform", 3**-0.5)])
def test_each_tolerance_is_the_limit_of_its_own_error(distribution, deviation):
    names = [key.partition(".")[2] for key, values in TOLERANCES.items() if values == (0.01, 0.02)]
    limits = {name: 0.01 * number for number, name in enumerate(names, 1)}
    case = changed(base(True), tolerances={"distribution": distribution, "samples": 2000, **limits})
    samples = load(case).case.tolerances.drawn(3)
    for name, limit in limits.items():
        drawn = np.array([getattr(errors, name.replace("runout", "eccentricity")) for errors in samples])
        assert np.std(drawn) * (2 if "runout" in name else 1) == pytest.approx(deviation * limit, rel=0.04), name


def test_lead_modifications_open_their_meshes_by_their_own_size():
    sizes = {"sun": (0.008, 0.001), "planet": (-0.003, 0.004), "ring": (0.002, 0.009)}
    flanks = {gear: dict(zip(("helix_slope", "crowning"), sizes[gear], strict=True)) for gear in GEARS}
    position = model_of(changed(base(True), flanks=flanks), 0.7).position(0.3)
    for mesh in ("sun", "ring"):
        contact, (slope, crowning) = position.teeth[f"{mesh} mesh 1"], np.add(sizes[mesh], sizes["planet"])
        pair = contact.points.places == contact.points.places[contact.expected.argmax()]
        heights = np.linspace(*contact.spans[pair].T, 2001) / 20 - 0.5
        expected = (slope * heights + 4 * crowning * heights**2).mean(axis=0)
        assert contact.joint.gaps[pair] == pytest.approx(expected, abs=3e-5)
