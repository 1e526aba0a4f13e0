"""The exported decks of a stage, on coarse meshes. benchmarks/calculix_stage.py and stage_modes.py use real ones."""

import shutil
from dataclasses import replace

import calculix_stage
import pytest
import stage_modes
from run_calculix import calculix_frequencies

from fem_check import InputError
from fem_check.export.gearbox import flat_stage
from fem_check.workflows.export import export
from fem_check.workflows.loading import load

needs_ccx = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (Debian: calculix-ccx) is not installed")
SMALL = calculix_stage.STAGE | {
    "gears": {"module": 3, "face_width": 30, "pressure_angle": 25},
    "sun": {"teeth": 14},
    "planet": {"teeth": 12, "count": 4},
    "ring": {"teeth": 38},
    "pins": {"bearing_stiffness": 2e6},
    "flanks": {"planet": {"tip_relief": "12 µm"}},
}


@needs_ccx
def test_calculix_agrees_with_the_condensed_stage():
    box = load(SMALL).box
    (ours,) = calculix_stage.our_stage(box, 1.0, [0.3])
    deck = flat_stage(box, "plane-strain", 0.35, 0.3)
    theirs = calculix_stage.their_stage(box, replace(deck, penalty=deck.penalty / 4))[0]
    assert max(ours[f"Load of planet {number}, N"] for number in (1, 2, 3, 4)) > 1.05 * box.force
    for label, value in ours.items():
        assert theirs[label] == pytest.approx(value, rel=0.08 if "Root" in label else 0.04), label


@pytest.fixture(scope="module")
def modes():
    tables = {key: SMALL[key] for key in ("gears", "sun", "planet", "ring")}
    case = stage_modes.STAGES["flat"] | tables | {"support": {"sun": "fixed", "ring": "splined"}}
    return stage_modes.models(case, 0.6)


def test_reduced_modes_are_those_of_the_whole_model(modes):
    assert modes[0] == pytest.approx(stage_modes.whole_frequencies(modes[1]), rel=0.002)


@needs_ccx
def test_calculix_finds_the_same_modes(modes, tmp_path):
    assert modes[0] == pytest.approx(stage_modes.lowest(calculix_frequencies(modes[1], tmp_path / "job")), rel=0.01)


def test_the_modes_deck_is_written(tmp_path):
    export(load(stage_modes.STAGES["flat"]), tmp_path / "modes.inp", "modes", "draft")
    assert "*FREQUENCY" in (tmp_path / "modes.inp").read_text()


@pytest.mark.parametrize(
    ("tables", "model", "field"),
    [
        ({"support": {"ring": "floating"}}, "contact", "support.ring"),
        ({"errors": {"sun_runout": 0.01}}, "contact", "errors"),
        ({}, "modes", "material.density"),
    ],
)
def test_what_a_deck_cannot_hold_is_refused(tables, model, field):
    with pytest.raises(InputError) as caught:
        load(SMALL | tables).export(model, 1.0)
    assert caught.value.field == field
