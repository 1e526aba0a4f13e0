"""A ring gear in contact with its planets and supports, against closed forms and a separate program."""

import math

import numpy as np
import pytest

from fem_check import InputError, read_result, verify
from fem_check.fe.contact.condensed_body import SPIN
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.readout import FILLETS, RIM
from fem_check.workflows.loading import load

FLAT = {"theory": "plane-stress"}
SHAPED = {"teeth": 50, "module": 4, "profile_shift": -0.3, "outer_diameter": 236, "face_width": 40}
OTHER = {
    "kind": "ring-gear",
    "material": {"youngs_modulus": 200000, "poissons_ratio": 0.28},
    "ring": SHAPED,
    "planets": {"count": 4, "working_pressure_angle": 22, "tangential_force": 9000},
}
SHEAR_MODULUS = 200000 / 2.56
SUPPORTS = {
    "spline": {"backlash": 0.01},
    "hub": {"hub": {}, "planet": {"teeth": 19}},
    "lugs": {"lugs": {"count": 9, "pressure_angle": 25}},
    "bolts": {"bolts": {"count": 7, "axial_stiffness": 4e5}},
    "fit": {"fit": {"outer_diameter": 270, "interference": 0.15, "length": 30}},
    "flange": {"flange": {"outer_diameter": 330, "thickness": 6}},
    "shell": {"shell": {"length": 150, "thickness": 2, "side": "front"}},
}


def values(case):
    return {name: quantity.value for name, quantity in verify(case, quality="draft").quantities.items()}


def held(case):
    study = load(case)
    model = ring_model(study.loading, study.material, study.theory, 1.0)
    return HeldRing(model, study.contact.planets, study.contact.holders, 1.0)


def test_raba_meets_a_separate_program():
    """The references come from quadratic prisms and another contact solver, with the same beds."""
    result = verify("raba-contact", quality="draft")
    fe = {name: quantity.value for name, quantity in result.quantities.items()}
    assert fe["contact_outer_hoop_peak"] == pytest.approx(119.5, rel=0.04)
    assert fe["contact_outer_hoop_peak_mean"] == pytest.approx(81.8, rel=0.03)
    assert fe["contact_outer_hoop_min_mean"] == pytest.approx(-17.4, rel=0.08)
    assert fe["contact_radial_lobe_amplitude"] == pytest.approx(0.0489, rel=0.04)
    assert fe["spline_load_factor"] == pytest.approx(2.5, rel=0.04)
    assert fe["outer_hoop_peak"] == pytest.approx(164.5, rel=0.03)
    ladder = next(table for table in result.tables if table.id == "ladder")
    peak = dict(zip(ladder.columns, ladder.rows[0], strict=True))
    assert peak["= FE"] + peak["Face load"] == pytest.approx(147.6, rel=0.04)
    assert peak["= In contact"] == pytest.approx(peak["= FE"] + peak["Face load"] + peak["Support"])
    assert (
        f"{fe['contact_outer_hoop_peak']:.1f} MPa ({peak['= In contact'] / peak['= FE'] - 1:.0%})" in result.headline[1]
    )
    assert result.as_expected


def test_a_case_without_contact_opens_with_what_contact_would_move(cli, edited, raba_result):
    shown, moved = raba_result.headline[1].split(" MPa; contact moves it by ")
    assert shown.endswith(raba_result.quantities["outer_hoop_peak"].text())
    assert float(moved.rstrip("%.")) == pytest.approx(100 * (119.5 / 164.1 - 1), abs=1.5)  # a separate program's
    assert not any("contact" in name for name in raba_result.quantities)
    run = cli("verify", edited("raba", {'"3d"': '"plane-stress"'}), "--quality", "draft", "--out", "out")
    assert "assume the formulas' uniform loads" in run.out.splitlines()[1]
    assert read_result("out").headline[-1].startswith("Radial lobe")


@pytest.mark.parametrize("changes", [{}, {"ring": SHAPED | {"helix_angle": 12}}], ids=["spur", "helical"])
def test_very_soft_beds_give_back_the_uniform_loads(changes):
    fe = values(OTHER | changes | {"contact": {"planet_stiffness": 1e-5, "spline_stiffness": 1e-5}})
    assert fe["face_load_factor"] == pytest.approx(1, abs=0.005)
    assert fe["spline_load_factor"] == pytest.approx(1, abs=0.05 if changes else 0.005)
    assert fe["spline_teeth_in_contact"] == 50
    # On a helix the two levels divide the sloping line of contact differently, which the fillets feel.
    for name in ("outer_hoop_peak_mean", "radial_lobe_amplitude") if changes else RIM | FILLETS:
        assert fe[f"contact_{name}"] == pytest.approx(fe[name], rel=0.02 if changes else 0.005), name


@pytest.mark.parametrize("support", SUPPORTS)
@pytest.mark.parametrize("helix", [0, 20])
def test_every_support_balances_unequal_planets(support, helix):
    ring = SHAPED | {"helix_angle": helix, "outer_diameter": 250 if helix else 236}
    planets = OTHER["planets"] | {"shares": [1.2, 1, 0.9, 0.9], "working_pressure_angle": 23}
    model = held(OTHER | {"ring": ring, "planets": planets, "contact": SUPPORTS[support]})
    state = model.solved()
    # Off the line of action, a force has another arm than the planet's base radius.
    arms = {name: teeth.arms[0] for name, teeth in model.positions[1][0].teeth.items()}
    forces = [(state.forces[name] * np.abs(arms.get(name, 1))).sum() for name in model.positions[1][0].joints]
    assert forces == pytest.approx(9000 / math.cos(math.radians(23)) * np.array([1.2, 1, 0.9, 0.9]), rel=2e-3)
    assert np.abs(model.ring.resultant(state.sizes["ring"])).max() < 1e-5 * model.loading.torque
    assert model.field(state)[1] < 1e-4


@pytest.mark.parametrize(("support", "radius"), [("lugs", 118 + 6), ("bolts", 112.1)])
def test_a_rigid_ring_loads_its_lugs_or_bolts_equally(support, radius):
    tables = {"lugs": {"count": 9, "height": 12}, "bolts": {"count": 7, "stiffness": 1e5}}
    stiff = {"youngs_modulus": "2e10 MPa", "poissons_ratio": 0.3}
    model = held(OTHER | {"material": stiff, "model": FLAT, "contact": {support: tables[support]}})
    loads = model.holding.bearers[0].loads(model.solved().forces[support])
    assert loads == pytest.approx(model.loading.torque / radius / len(loads), rel=2e-3)


def test_a_shell_and_a_flange_twist_as_their_closed_forms():
    soft = {"planet_stiffness": 0.01}
    shell, flange = (held(OTHER | {"contact": SUPPORTS[name] | soft}) for name in ("shell", "flange"))
    torque = shell.loading.torque
    tube = torque * 150 / (SHEAR_MODULUS * 2 * math.pi * 112.1**3 * 2)
    disc = torque / (4 * math.pi * SHEAR_MODULUS * 6) * (1 / 118**2 - 1 / 165**2)
    assert shell.solved().motions["ring"][SPIN] == pytest.approx(tube, rel=0.04)
    assert disc < flange.solved().motions["ring"][SPIN] < 1.35 * disc  # the rim's own shear adds to it


def test_a_fit_presses_as_lames_cylinders_do():
    ring = {"teeth": 200, "module": 1, "outer_diameter": 260, "face_width": 10}
    fit = {"outer_diameter": 340, "interference": 0.1, "material": {"youngs_modulus": 70000, "poissons_ratio": 0.33}}
    fe = values(OTHER | {"ring": ring, "planets": {"count": 4, "torque": 1e3}, "model": FLAT, "contact": {"fit": fit}})
    a, b, c = 101.25, 130, 170
    of_ring = b / 200000 * ((b**2 + a**2) / (b**2 - a**2) - 0.28)
    of_clamped_housing = b * (1 - 0.33**2) / 70000 * (c**2 - b**2) / (1.33 * b**2 + 0.67 * c**2)
    assert fe["fit_force"] / (2 * math.pi * b * 10) == pytest.approx(0.05 / (of_ring + of_clamped_housing), rel=0.02)
    assert fe["fit_share_in_contact"] == 1


def test_a_loose_fit_is_told_to_slip():
    fit = {"outer_diameter": 300, "interference": 0.02, "friction": 0.05}
    result = verify(OTHER | {"model": FLAT, "contact": {"fit": fit}}, quality="draft")
    assert any("would slip" in warning for warning in result.warnings)


def test_coast_flanks_touch_only_within_the_backlash():
    def coast(backlash):
        model = held(OTHER | {"ring": SHAPED | {"outer_diameter": 224}, "model": FLAT, "contact": backlash})
        return model.solved().forces["spline"][model.holding.bearers[0].drive < 0].sum()

    assert coast({"backlash": 0}) > coast({"backlash": 0.005}) > 0
    assert coast({"backlash": 0.5}) == 0


def test_lead_mismatch_and_crowning_on_a_rigid_ring_follow_the_bed():
    stiff = {"material": {"youngs_modulus": "2e10 MPa", "poissons_ratio": 0.3}}
    for key, shape in (("lead_mismatch", lambda t: t / 2), ("crowning", lambda t: t**2 - 1 / 3)):
        model = held(OTHER | stiff | {"contact": {key: 0.01, "planet_stiffness": 14}})
        loads = model.line_loads(model.solved(), model.positions[1][0])
        expected = model.loading.normal_force / 40 - 14000 * 0.01 * shape(model.spans.mean(axis=1) / 20 - 1)
        assert loads == pytest.approx(np.tile(expected, (4, 1)), abs=2)


@pytest.mark.parametrize(
    ("contact", "field", "words"),
    [
        ({"planet_stiffness": 0}, "contact.planet_stiffness", "greater than 0"),
        ({"planet": {"teeth": 19}, "planet_stiffness": 9}, "contact.planet_stiffness", "rigid planet"),
        ({"hub": {}, "spline_stiffness": 9}, "contact.spline_stiffness", "rigid hub"),
        ({"planet": {"teeth": 50}}, "contact.planet.teeth", "under the ring's 50"),
        ({"planet": {"teeth": 19, "profile_shift": 1.5}}, "contact.planet", "jam|mesh|fits"),
        ({"hub": {"bore_diameter": 200}}, "contact.hub.bore_diameter", "would fit"),
        ({"lugs": {"count": 8, "width": 200}}, "contact.lugs.width", "would fit"),
        ({"lugs": {"count": 8, "span": [0, 50]}}, "contact.lugs.span", "off the face"),
        ({"bolts": {"count": 8, "circle_diameter": 300}}, "contact.bolts.circle_diameter", "rim"),
        ({"bolts": {"count": 8, "diameter": 14}}, "contact.bolts.diameter", "breaks out"),
        ({"fit": {"outer_diameter": 230}}, "contact.fit.outer_diameter", "times the ring's"),
        ({"fit": {"outer_diameter": 300}}, "contact.fit.interference", "takes the torque"),
        ({"shell": {"length": 50, "thickness": 30}}, "contact.shell.thickness", "the rim's"),
    ],
)
def test_a_support_that_cannot_exist_is_refused_by_name(contact, field, words):
    with pytest.raises(InputError, match=words) as caught:
        load(OTHER | {"contact": contact})
    assert caught.value.field.startswith(field)
