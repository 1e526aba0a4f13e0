"""The modes of a gearbox against the lumped model and the phasing rule."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from analytic.dynamics.parametric import Pulsating
from analytic.stages.lumped import lumped
from fem_check import InputError, verify
from fem_check.fe.contact.linearised import LinearisedContact
from fem_check.fe.contact.vibration import VibrationModel
from fem_check.kinds.gearbox.campbell import cycles_a_turn
from fem_check.models.gearbox import modes
from fem_check.models.gearbox.model import GearboxModel
from fem_check.workflows.loading import load


def stage(modulus="200 GPa", count=4, **tables):
    return {
        "kind": "gearbox",
        "material": {"youngs_modulus": modulus, "poissons_ratio": 0.28, "density": "7800 kg/m^3"},
        "gears": {"module": 2.5, "face_width": 20, "pressure_angle": 22},
        "sun": {"teeth": 26},
        "planet": {"teeth": 16, "count": count},
        "ring": {"teeth": 58},
        "load": {"tangential_force": 4000},
        "pins": {"bearing_stiffness": 1e5},
        "model": {"dimensions": 2, "theory": "plane-stress"},
        "modes": {},
    } | tables


@pytest.mark.parametrize(("count", "ring"), [(3, "fixed"), (4, "floating")])
def test_stiff_bodies_give_back_the_lumped_model(count, ring):
    study = load(stage("2e9 MPa", count, support={"sun": "floating", "ring": ring}))
    model, springs = GearboxModel(study.box, "plane-stress", 1.0, vibrates=True), {}
    solved = model.solved(0.2)
    for name in solved.position.teeth:
        springs[name] = np.full(len(forces := solved.state.forces[name]), np.count_nonzero(forces) / 3e5)
    inertias = modes.inertias(model)
    system = VibrationModel(
        LinearisedContact(solved.assembly, solved.state, springs), inertias, dict.fromkeys(inertias, 0.0)
    )
    springy = replace(lumped(study.box, rigid_carrier=True), sun_mesh_stiffness=3e5, ring_mesh_stiffness=3e5)
    expected = springy.modes().frequencies[: 3 * count + 3 + 2 * (ring == "floating")]
    expected = expected[expected > 0]  # a floating sun and ring can shift together
    assert system.modes(len(expected))[0] == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
def test_stiff_bodies_on_their_bearings_are_classed_and_matched_as_the_lumped_model():
    for direction in ("forward", "reverse"):
        case = stage("2e9 MPa", load={"tangential_force": 4000, "direction": direction}, modes={"count": 9})
        result = verify(case, quality="draft")
        checks = {check.quantity: check.discrepancy for check in result.checks if check.model == "lumped"}
        del checks["planet_frequency_2"]  # it strains the teeth, which FE and ISO see differently
        assert list(checks.values()) == pytest.approx([0] * 5, abs=0.01)
        classes = [row[3] for row in next(table for table in result.tables if table.id == "modes").rows]
        assert tuple(classes) == lumped(load(case).box, rigid_carrier=True).modes().classes[:9]


@pytest.mark.slow
def test_a_thin_ring_on_soft_planets_has_the_modes_of_a_free_one():
    case = stage(ring={"teeth": 58, "outer_diameter": 163}, pins={"bearing_stiffness": 1}, support={"ring": "floating"})
    case |= {"load": {"tangential_force": 1e-3}, "modes": {"count": 16}}
    free = verify(case, as_kind="ring-modes", quality="draft").quantities
    rows = next(table for table in verify(case, quality="draft").tables if table.id == "modes").rows
    # Of a pair of oval modes, one hardly moves the planets; their mass lowers the other.
    oval = [row[1] for row in rows if row[3] == "ring"][:2]
    assert 0.6 * free["in_plane_frequency_2"].value < min(oval) < max(oval) < 1.01 * free["in_plane_frequency_2"].value


@pytest.fixture(scope="module")
def in_phase():
    tables = {"sun": {"teeth": 24}, "planet": {"teeth": 18, "count": 3}, "ring": {"teeth": 60}}
    return verify(
        stage(**tables, modes={"count": 8, "speed_range": [0, 30000], "damping_ratio": 0.002}), quality="draft"
    )


def test_meshes_in_phase_excite_only_rotational_modes_at_their_frequency_over_the_harmonic(in_phase):
    rows = next(table for table in in_phase.tables if table.id == "critical-speeds").rows
    resonances = [row for row in rows if row[0] == "Resonance"]
    assert resonances
    for _, speed, _, harmonic, mode in resonances:
        number, sort = mode.split()
        mesh_frequency = 60 * speed / (1 + 60 / 24) / 60  # ring teeth times the carrier's turns a second
        assert sort == "(rotational)"
        assert int(harmonic) * mesh_frequency == pytest.approx(in_phase.quantities[f"frequency_{number}"].value)


def test_an_unstable_band_lies_at_the_sum_of_its_modes(in_phase):
    bands = [row for row in next(t for t in in_phase.tables if t.id == "critical-speeds").rows if row[2]]
    assert bands
    for _, low, high, harmonic, pair in bands:
        total = sum(in_phase.quantities[f"frequency_{number}"].value for number in pair.split(" + "))
        assert 0.97 * low < total / int(harmonic) * 3.5 < 1.03 * high


def test_phasing_cancels_the_pulsation_of_a_rotational_mode_with_itself():
    def pulsation(sun, planet):
        tables = {"sun": {"teeth": sun}, "planet": {"teeth": planet, "count": 3}, "ring": {"teeth": sun + 2 * planet}}
        model = GearboxModel(load(stage(**tables)).box, "plane-stress", 1.0, vibrates=True)
        found = modes.ModeBasis(model).modes(np.arange(12) / 12, 1)
        mode = found.classes.index("rotational")
        return Pulsating(found.stiffnesses[:, :8, :8]).coupling(1)[mode, mode]

    assert pulsation(25, 17) < 0.02 * pulsation(24, 18)


def test_mesh_cycles_follow_from_the_members_speeds():
    train = load(stage()).box.train
    assert cycles_a_turn(train, "carrier") == 26
    assert cycles_a_turn(train, "ring") == pytest.approx(58 / train.ratio)  # the carrier passes the ring's teeth
    assert cycles_a_turn(train, "sun") == pytest.approx(26 / (1 + 26 / 58))  # and here the sun's


@pytest.mark.parametrize(
    ("tables", "field"),
    [
        ({"material": {"youngs_modulus": 2e5, "poissons_ratio": 0.3}}, "material.density"),
        ({"modes": {"speed_range": [500, 100]}}, "modes.speed_range"),
        ({"modes": {"speed_range": [0, 100]}, "model": {"positions": 4}}, "model.positions"),
    ],
)
def test_modes_are_refused_by_name(tables, field):
    with pytest.raises(InputError) as caught:
        load(stage(**tables))
    assert caught.value.field == field


def test_the_lower_of_two_modes_that_share_a_lumped_one_is_followed(monkeypatch):
    modal, modes = load(stage()).modal, SimpleNamespace(frequencies=np.array([900.0, 4100, 4102, 8400]))
    choices = {
        (0.1, 0.348, 0.347, 0.355): 1,
        (0.1, 0.343, 0.342, 0.331): 1,
        (0.1, 0.342, 0.343, 0.355): 2,  # twins are no tie
        (0.1, 0.25, 0.25, 0.355): 3,
    }
    for likeness, followed in choices.items():
        monkeypatch.setattr(type(modal), "likeness", lambda *_, given=likeness: np.array(given))
        assert modal.match(modes, "planet_frequency_2", None) == followed
