"""The `inertia` kind against discs, exact solids and the train's kinetic energy."""

import math

import numpy as np
import pytest
from support.checks import misses
from support.drafts import DENSITY, MATERIAL, drafted, main_step, told

from analytic.dynamics import inertia
from fem_check import verify
from fem_check.case import catalogue
from fem_check.errors import InputError
from fem_check.models.masses import pin_cores_inertia
from fem_check.workflows.loading import load


def test_gears_with_fine_teeth_are_annuli_and_without_a_bore_discs():
    case = {
        "kind": "inertia",
        "material": {"youngs_modulus": 113000, "poissons_ratio": 0.34, "density": "8800 kg/m^3"},
        "gears": {"module": 1, "face_width": 60},
        "sun": {"teeth": 120, "bore_diameter": 0},
        "planet": {"teeth": 90, "count": 3, "bore_diameter": 45},
        "ring": {"teeth": 300},
    }
    found = misses(case)
    assert max(abs(found[f"annuli:{part}"]) for part in ("sun", "planet", "orbit")) < 0.01
    assert abs(found["discs:sun"]) < 0.02
    assert found["discs:orbit"] == pytest.approx(1 / (1 - (45 / 90) ** 2) - 1, abs=0.02)


def test_hollow_pins_lighten_the_carrier_by_their_cores():
    case = catalogue.built_in("nrel-inertia")
    solid = verify(case, quality="draft").quantities["carrier"].value
    case["pins"]["bore_diameter"] = 250
    hollow = verify(case, quality="draft").quantities["carrier"].value
    core = 7830 * np.pi * 0.125**2 * (0.22 + 0.54 + 0.18)  # kg
    assert solid - hollow == pytest.approx(3 * core * (0.863**2 + 0.125**2 / 2), rel=1e-3)


@pytest.mark.parametrize("pins", [{"bore_diameter": 400}, {"bore_diameter": -1}, {"bore_diameter": 9, "fitted": False}])
def test_impossible_pin_bore_is_refused(pins):
    case = catalogue.built_in("nrel-inertia")
    case["pins"] |= pins
    with pytest.raises(InputError, match=r"pins\.bore_diameter"):
        load(case)


def test_inertias_are_those_of_discs_and_of_the_trains_kinetic_energy():
    gears = {"sun": {"teeth": 21, "bore_diameter": 20}, "planet": {"teeth": 18, "count": 3, "bore_diameter": 16}}
    gears |= {"ring": {"teeth": 57, "outer_diameter": 140}, "gears": {"module": 2, "face_width": 15}}
    run = drafted({"kind": "inertia", "material": MATERIAL, **gears}, tolerance=1e-9)
    fe, per_fourth = run.fe, DENSITY * math.pi * 15 / 2 / 1e3
    discs = {"sun": 21**4, "planet": 18**4, "orbit": 2 * 18**2 * 39**2, "ring": 57**4}
    assert {name: run.formula[f"discs:{name}"] / per_fourth for name in discs} == pytest.approx(discs)
    assert run.formula["annuli:sun"] == pytest.approx(per_fourth * (20.75**4 - 10**4))
    assert fe["sun"] == pytest.approx(run.formula["annuli:sun"], rel=0.08)
    assert fe["carrier_coefficient"] == pytest.approx(fe["carrier"] / (per_fourth * 39**4))
    step = main_step(-per_fourth * 10**4, fe["sun"] - per_fourth * (21**4 - 10**4))
    assert told(run.note["discs:sun"]) == pytest.approx(step, rel=0.01)
    for inertias in (fe, {name: run.formula.get(f"discs:{name}", fe[name]) for name in fe}):
        for train, ring in {"simple": 0, "fixed_carrier": -21 / 57, "differential": 0.1}.items():
            carrier, spin = (21 + 57 * ring) / 78, (57 * ring - 21) / 36
            twice_energy = inertias["sun"] + 3 * inertias["planet"] * spin**2 + inertias["ring"] * ring**2
            assert inertias[train] == pytest.approx(
                twice_energy + (inertias["carrier"] + 3 * inertias["orbit"]) * carrier**2
            )
    layout, sizing, best, _, gain = run.rows["optima"][0]
    ours, least = (inertia.single_objective(sizing, u, 3, fe["carrier_coefficient"]) for u in (78 / 21, best))
    assert (layout, gain) == ("Ring fixed", pytest.approx(ours / least))
    assert run.rows["optima"][-1][0] == f"Closed, U = {1 - (78 / 21) ** 2:.2f}"
    carrier = run.study.carrier
    length = carrier.gap + carrier.front.thickness + carrier.back.thickness
    cores = 3 * DENSITY * math.pi * 16 * length * (39**2 + 8)
    assert pin_cores_inertia(carrier, 8, run.study.material, 1) == pytest.approx(cores, rel=1e-3)


def test_mass_properties_meet_exact_solids(built_in):
    """One cheek with five pins, whose fillets are small; and a planet, whose teeth fill about half of their depth."""
    changes = {"back": None, "bridges": None, "support": None, "errors": None, "load": None}
    changes |= {"pins": {"bearing_stiffness": None}, "material": {"density": 8e-9}, "carrier": {"fillet_radius": 2}}
    result = verify(built_in("five-planets", kind="inertia", **changes), quality="draft")
    pins = 5 * np.pi * 14**2 * 40 * (97.5**2 + 14**2 / 2)
    exact = 8e-9 * (np.pi / 32 * (14 * (246**4 - 110**4) + 25 * (140**4 - 110**4)) + pins)
    assert result.quantities["carrier"].value == pytest.approx(exact / 1e3, rel=0.002)
    assert result.quantities["carrier_coefficient"].value == pytest.approx(
        exact / (8e-9 * np.pi / 32 * 36 * 195**4), rel=0.002
    )
    assert abs(next(check.discrepancy for check in result.checks if check.id == "annuli:orbit")) < 0.02
