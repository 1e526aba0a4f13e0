"""The `carrier` kind: its meshes, equilibrium and figures."""

import math

import numpy as np
import pytest
from carriers import random_carrier
from support.drafts import MATERIAL, E, G, drafted, main_step, told
from support.parts import BRONZE

from analytic.carriers import carrier_book
from analytic.carriers.carrier_energy import Energies, compliance
from fem_check import verify
from fem_check.case import catalogue
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.loads import nodal_volumes
from fem_check.fe.core.static import solve
from fem_check.fe.cyclic.statics import solve_cyclic, whole_model
from fem_check.models.carrier import carrier_model, pin_motions
from fem_check.workflows.loading import load
from meshes.generate.carrier import carrier_sector


def volume_without_root_fillets(carrier):
    total = carrier.planets * carrier.post_section.area * carrier.gap
    for cheek in carrier.cheeks.values():
        total += np.pi / 4 * (carrier.outer_diameter**2 - cheek.bore_diameter**2) * cheek.thickness
        total += np.pi / 4 * ((cheek.hub_diameter or 0) ** 2 - cheek.bore_diameter**2) * (cheek.hub_length or 0)
    pins = carrier.gap if carrier.pins_in else -sum(cheek.thickness for cheek in carrier.cheeks.values())
    return total + (carrier.planets * carrier.pin_section.area * pins if carrier.back else 0)


@pytest.mark.parametrize("seed", range(3000, 3025))
def test_random_carrier_meshes_validly_and_has_its_volume(seed):
    carrier = random_carrier(seed)
    meshed = carrier.planets * nodal_volumes(Body(carrier_sector(carrier, 1).mesh, BRONZE)).sum()
    post = carrier.post_section
    fillets = carrier.planets * len(carrier.cheeks) * 0.215 * carrier.fillet_radius**2 * 2 * (post.width + post.height)
    assert meshed == pytest.approx(volume_without_root_fillets(carrier) + fillets, rel=0.004)


@pytest.mark.parametrize("seed", [9, 12, 14, 16])
def test_unequal_loads_reduced_and_whole_agree_and_the_support_takes_the_torque(seed):
    carrier = random_carrier(seed)
    loads = np.random.default_rng(seed).uniform(0, 2, carrier.planets)
    model = carrier_model(carrier, BRONZE, carrier_sector(carrier, 0.7), loads)
    reduced = solve_cyclic(model.body, model.sector, model.forces, model.clamped)[0]
    whole = solve(whole_model(model.body, model.sector, model.forces, model.clamped))
    for name, values in pin_motions(carrier, whole.field).items():
        assert pin_motions(carrier, reduced)[name] == pytest.approx(values, rel=1e-5, abs=1e-5 * np.abs(values).max())
    torque = np.cross(whole.field.mesh.points, whole.reactions).sum(axis=0)[2]
    assert -torque == pytest.approx(loads.sum() * carrier.centre_distance, rel=0.002)


@pytest.mark.parametrize("seed", range(4000, 4005))
def test_energy_model_is_near_fe_on_carriers_outside_its_fit(seed):
    carrier = random_carrier(seed)
    model = carrier_model(carrier, BRONZE, carrier_sector(carrier, 1), [1.0] * carrier.planets)
    motions = pin_motions(carrier, solve_cyclic(model.body, model.sector, model.forces, model.clamped)[0])
    assert compliance(carrier, BRONZE).travel == pytest.approx(motions["travel"].mean(), rel=0.10)


def test_default_carrier():
    result = verify("carrier")
    fe = {name: quantity.value for name, quantity in result.quantities.items()}
    assert result.as_expected
    assert fe["torsional_stiffness"] * fe["wind_up"] == pytest.approx(6000)
    assert sum(value for name, value in fe.items() if name.startswith("energy_share")) == pytest.approx(100)
    tilts = [fe[f"tangential_tilt_{pin}"] for pin in (1, 2, 3)]
    assert np.mean(tilts) == pytest.approx(1e3 * fe["cheek_shift"] / 78)
    assert len(set(np.round(tilts, 5))) == 3
    along = tilts[0] * np.cos(np.radians(20)) + abs(fe["radial_tilt_1"]) * np.sin(np.radians(20))
    assert fe["lead_mismatch_1"] == pytest.approx(56 * along)


def test_the_ranking_changes_from_a_slender_to_a_stocky_carrier():
    ranks = {}
    for name in ("carrier-slender", "carrier-stocky"):
        result = verify(name, quality="draft")
        assert result.as_expected
        ranks[name] = [check.model for check in result.checks if check.quantity == "cheek_shift"]
    assert ranks["carrier-slender"].index("frame-rigid-front") < ranks["carrier-slender"].index("shear-and-root")
    assert ranks["carrier-stocky"].index("guided-beam") > ranks["carrier-stocky"].index("shear-and-root")
    assert ranks["carrier-slender"] != ranks["carrier-stocky"]


def test_no_edge_spans_the_narrow_rim_of_a_cheek():
    """Here Gmsh's default mesher lays edges of 94 mm, which add 1.4% of volume and take 5% off the shift."""
    case = catalogue.built_in("carrier-slender")
    case["bridges"]["diameter"], case["back"]["thickness"] = 32.5, 10.5
    carrier = load(case).carrier
    coarse, fine = carrier_sector(carrier, 1, 3).mesh, carrier_sector(carrier, 1.5).mesh
    corners = coarse.points[coarse.connectivity[:, :4]]
    assert np.linalg.norm(corners[:, :, None] - corners[:, None], axis=3).max() < 50
    volume, true = (nodal_volumes(Body(mesh, BRONZE)).sum() for mesh in (coarse, fine))
    assert volume == pytest.approx(true, rel=1e-3)


@pytest.mark.parametrize("order", [2, 3])
def test_energy_of_a_uniform_strain_lies_where_the_volume_does(order):
    """Some quadrature points lie on the cheeks' faces, and must not count with the bridges."""
    carrier = random_carrier(3003)
    model = carrier_model(carrier, BRONZE, carrier_sector(carrier, 1, order), np.ones(carrier.planets))
    stretched = CyclicField(model.sector, model.body.mesh.points[None] * [1e-3, 0, 2e-3], None)
    front, volume = carrier.front, carrier.planets * nodal_volumes(model.body).sum()
    bores = carrier.planets * carrier.pin_diameter**2 * bool(carrier.back and not carrier.pins_in)
    cheek = np.pi / 4 * (carrier.outer_diameter**2 - front.bore_diameter**2 - bores) * front.thickness
    assert model.energy_shares(stretched, coarse=True)["front"] == pytest.approx(100 * cheek / volume, rel=0.003)


def test_equal_cheeks_driven_from_both_sides_tilt_no_pin():
    case = catalogue.built_in("carrier-stocky")
    one = verify(case, quality="draft").quantities
    case["load"]["torque_through"] = "both"
    both = verify(case, quality="draft").quantities
    assert abs(both["tangential_tilt_1"].value) < 0.005 * one["tangential_tilt_1"].value
    assert both["energy_share_front"].value == pytest.approx(both["energy_share_back"].value, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"angle = 40": "angle = 70"}, "bridges: a bridge runs through a planet"),
        (
            {
                "inner_diameter = 150": "inner_diameter = 88",
                "angle = 40": "angle = 25",
                "tip_diameter = 96": "tip_diameter = 60",
            },
            "central bore of the back cheek",
        ),
        ({"angle = 40": "angle = 90", "tip_diameter = 96": "tip_diameter = 37"}, "runs into a pin bore"),
        ({"angle = 40": "angle = 40\nouter_diameter = 234"}, "runs over the rim"),
        ({"tip_diameter = 96": "tip_diameter = 150"}, "neighbouring planets clash"),
        ({"hub_diameter = 90": "hub_diameter = 130"}, "front.hub_diameter: a pin bore cuts into the hub"),
        ({"outer_diameter = 236": "outer_diameter = 190"}, "breaks through the rim"),
        ({"face_width = 56": "face_width = 66"}, "planets.face_width"),
        ({"count = 3": "count = 9"}, "planets.count"),
        ({"angle = 40": "diameter = 40"}, "bridges.diameter: does not apply"),
        ({"[1.1, 1.0, 0.9]": "[1, 1]"}, "load.shares"),
    ],
)
def test_infeasible_carrier_exits_2_naming_the_clash(cli, edited, changes, named):
    run = cli("verify", edited("carrier", changes))
    assert run.status == 2
    assert named in run.err


def test_carriers_figures_follow_from_its_torque_and_its_levers(built_in):
    run = drafted(built_in("carrier", material=MATERIAL), tolerance=1e-6)
    fe, carrier, material, force = run.fe, run.study.carrier, run.study.material, 6e6 / 240
    post, share = carrier.post_section, 40 / 78
    guided = force * share * (80 / post.radius) ** 2 * 60**3 / (12 * E * post.inertia)
    assert run.formula["guided-beam:cheek_shift"] == pytest.approx(guided)
    assert run.formula["cheek-torsion:wind_up"] == pytest.approx(6e9 * carrier_book.wind_up(carrier, material))
    assert [run.miss["energy:cheek_shift"], run.miss["energy:wind_up"]] == pytest.approx([0, 0], abs=0.1)
    assert fe["torsional_stiffness"] * fe["wind_up"] == pytest.approx(6000)
    assert np.mean([fe[f"tangential_tilt_{pin}"] for pin in (1, 2, 3)]) == pytest.approx(1e3 * fe["cheek_shift"] / 78)
    tilts = np.abs([fe["tangential_tilt_1"], fe["radial_tilt_1"]])
    assert fe["lead_mismatch_1"] == pytest.approx(56 * tilts @ [math.cos(np.pi / 9), math.sin(np.pi / 9)])
    assert sum(value for name, value in fe.items() if name.startswith("energy_share")) == pytest.approx(100)
    hub = 6e6 * 35 / (G * np.pi * (90**4 - 60**4) / 32)
    assert fe["energy_share_hubs"] == pytest.approx(1e5 * hub / fe["wind_up"], rel=0.1)
    first, beams = run.rows["ladder"][:2]
    assert (first[3], first[5]) == pytest.approx((guided, 1e3 * share * guided / 80))
    assert beams[3] == pytest.approx(force * Energies(carrier, material).compliance({"bending"}).shift)
    assert told(run.note["guided-beam:cheek_shift"]) == pytest.approx(
        main_step(*(row[2] for row in run.rows["ladder"][1:-1])), rel=0.01
    )
    misses = [abs(miss) for name, miss in run.miss.items() if name.endswith("cheek_shift")]
    assert misses == sorted(misses)
