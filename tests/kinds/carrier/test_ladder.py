"""The steps from the book's carrier formula to FE, and the energy model's range."""

from dataclasses import replace

import numpy as np
import pytest
from carrier_model import FIT
from carriers import envelope, random_carrier
from support.parts import BRONZE

from analytic.carriers import carrier_book
from analytic.carriers.carrier_energy import Energies
from analytic.carriers.carrier_range import FITTED_RANGE, range_warnings
from analytic.parts.carriers.bridge import SectorBridge
from fem_check.case import catalogue
from fem_check.fe.core.body import Body
from fem_check.fe.core.static import StaticModel, solve
from fem_check.fe.cyclic.statics import whole_model
from fem_check.models.carrier import carrier_model, pin_motions
from fem_check.results.causes import NOT_ISOLATED, named_causes
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load
from meshes.generate.carrier import carrier_sector


@pytest.mark.parametrize("name", ["carrier", "carrier-stocky"])
def test_fe_with_a_flat_front_cheek_loses_what_the_ladder_gives_to_that_cheek(name):
    study = load(name)
    carrier = study.carrier
    model = carrier_model(carrier, study.material, carrier_sector(carrier, 0.7), [1.0] * carrier.planets)
    whole = whole_model(model.body, model.sector, model.forces, model.clamped)
    free = pin_motions(carrier, solve(whole).field)["shift"].mean()
    whole.prescribed[whole.body.mesh.points[:, 2] < 1e-9, 2] = 0
    flat = pin_motions(carrier, solve(whole).field)["shift"].mean()
    energies = Energies(carrier, study.material)
    step = energies.compliance(energies.effects).shift - energies.compliance(energies.effects - {"front plate"}).shift
    assert free - flat == pytest.approx(step, rel=0.15)


def test_fe_between_rigid_cheeks_meets_the_rung_of_beams_that_shear():
    study = load("carrier-slender")
    carrier = study.carrier
    body = Body(carrier_sector(carrier, 1.5).mesh, study.material)
    points = body.mesh.points
    prescribed, back = np.full(points.shape, np.nan), points[:, 2] > carrier.gap - 1e-9
    prescribed[points[:, 2] < 1e-9] = 0
    prescribed[back] = np.cross([0, 0, 1 / carrier.centre_distance], points[back])  # a shift of 1 mm
    force = 2 * solve(StaticModel(body, 0 * points, prescribed)).strain_energy
    rung = Energies(carrier, study.material).compliance({"bending", "shear"})
    assert rung.shift == pytest.approx(carrier.back_share / force, rel=0.10)


@pytest.mark.parametrize("seed", range(5000, 5012))
def test_every_effect_softens_a_carrier(seed):
    energies, effects, travels = Energies(random_carrier(seed), BRONZE), {"shear"}, []
    for effect in np.random.default_rng(seed).permutation(sorted(energies.effects)):
        effects.add(effect)
        travels.append(energies.compliance(effects).travel)
    assert np.all(np.diff(travels) >= -1e-9 * travels[-1])


def test_sharp_slender_bridges_start_the_ladder_at_the_guided_beam():
    carrier = load("carrier-slender").carrier
    carrier = replace(carrier, fillet_radius=0.0, bridge=replace(carrier.bridge, diameter=2.0))
    twist_share = BRONZE.shear_modulus * 96**2 / (6 * BRONZE.youngs_modulus * 100**2)  # G J l^2 / (12 E I R^2)
    beams = Energies(carrier, BRONZE).compliance({"bending"}).shift
    assert beams == pytest.approx(carrier_book.guided_beam_shift(carrier, BRONZE) / (1 + twist_share), rel=0.002)


def test_ladder_runs_from_the_book_through_the_energy_model_to_fe_unless_brief():
    study = load("carrier-stocky")
    found = study.run(Refinement("draft"), 0.1)
    formulas = {row.model: row for row in found.references if row.quantity == "cheek_shift"}
    steps, shifts = np.transpose([row[2:4] for row in found.tables[0].rows[1:]])
    assert shifts[-2:] == pytest.approx([formulas["energy"].value, found.quantities["cheek_shift"].value])
    assert formulas["guided-beam"].value + steps.sum() == pytest.approx(shifts[-1])
    assert "front cheek's bending" in formulas["frame-rigid-front"].if_missed
    assert formulas["empirical"].if_missed == NOT_ISOLATED
    assert not study.run(Refinement("draft", brief=True), 0.1).tables


@pytest.mark.parametrize("changes", [{"load": {"torque_through": "both"}}, {"back": None, "bridges": None}])
def test_other_layouts_have_a_ladder(changes):
    case = catalogue.built_in("carrier-stocky") | {"expect": []}
    case = {
        key: table | changes[key] if key in changes else table for key, table in case.items() if changes.get(key, 1)
    }
    found = load(case).run(Refinement("draft"), 0.1)
    assert found.tables[0].rows[-1][-1] == found.quantities["wind_up"].value


def test_steps_that_leave_the_miss_open_name_no_cause():
    assert named_causes({"shear": 6.0}, 10.0, "mm") == NOT_ISOLATED
    assert named_causes({"shear": 14.0}, 10.0, "mm") == NOT_ISOLATED
    assert named_causes({"shear": 8.0}, 10.0, "mm") == "Mainly shear (+8 mm)."


def test_stored_range_is_that_of_the_fitting_set():
    carriers = [random_carrier(seed) for seed in FIT]
    assert envelope(carriers) == FITTED_RANGE
    assert not any(map(range_warnings, carriers))


def test_thin_front_cheek_and_thin_webs_warn():
    carrier = load("carrier").carrier
    assert not range_warnings(carrier)
    thin_front = replace(carrier, front=replace(carrier.front, thickness=0.075 * carrier.planet_diameter))
    assert "front cheek / planet diameter is 0.075" in range_warnings(thin_front)[0]
    for bridge, words in ((SectorBridge(150, 7), "bridge's width"), (SectorBridge(216, 40), "radial depth")):
        assert words in range_warnings(replace(carrier, bridge=bridge, fillet_radius=3))[0]


@pytest.mark.parametrize("kind", ["stage", "gearbox", "inertia"])
def test_kinds_that_use_the_energy_model_warn_of_its_range(kind):
    case = catalogue.built_in("nrel-inertia") | {"kind": kind, "expect": []}
    case["front"]["thickness"] = 70
    if kind != "inertia":
        del case["differential"]
        case["load"] = {"tangential_force": 1e5}
    assert any("front cheek / planet" in warning for warning in load(case).warnings) == (kind != "inertia")
