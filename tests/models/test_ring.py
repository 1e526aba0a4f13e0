"""The loads, supports and read-outs of the ring models, against statics and exactly known fields."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from support.drafts import NU, E
from support.models import RING_GEAR, extents, resultants, work
from support.parts import STEEL

from analytic import PlainRing
from analytic.parts.rings.loads import PointForce
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.holders import RING, Holding
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.peaks import peak
from fem_check.models.ring.readout import FieldReader, Periodic, RimCurves
from fem_check.models.ring.rim import RimModel
from fem_check.workflows.loading import load
from meshes.transform import layer_heights


def holding_of(support, helix=0):
    study = load(RING_GEAR | {"ring": RING_GEAR["ring"] | {"helix_angle": helix}, "contact": support})
    ring = ring_model(study.loading, study.material, study.theory, 0.5).meshed
    return Holding(ring, study.loading.spline_roll, 0.7).hold(study.contact.holders), ring


def test_lugs_and_bolts_push_where_they_stand_with_their_whole_stiffness():
    lugs = {"count": 5, "height": 12, "width": 10, "pressure_angle": 25, "first_angle": 10, "stiffness": 9}
    holding, ring = holding_of({"lugs": lugs | {"backlash": 0.02, "span": [10, 30]}})
    joint, (bearers,) = holding.joints["lugs"], holding.bearers
    forces, moments = resultants(joint.actions[RING], ring.sector)
    assert bearers.angles == pytest.approx(np.radians(10 + 72 * np.arange(5)))
    cosine, sine = math.cos(math.radians(25)), math.sin(math.radians(25))
    local = (forces[:, :2] @ [1, 1j]) * np.exp(-1j * bearers.angles[bearers.bearer])
    assert local == pytest.approx(-sine - 1j * cosine * bearers.drive, abs=5e-3)
    assert moments[:, 2] == pytest.approx(-131 * cosine * bearers.drive, rel=1e-3)
    assert joint.gaps == pytest.approx(0.01 * (1 - bearers.drive))
    assert (1 / joint.springs).sum() == pytest.approx(10 * 9e3 * 20)
    bolts = {"count": 3, "circle_diameter": 232, "diameter": 8, "first_angle": 10, "stiffness": 2e5, "span": [10, 30]}
    holding, ring = holding_of({"bolts": bolts | {"axial_stiffness": 4e5}})
    joint, (bearers,) = holding.joints["bolts"], holding.bearers
    forces, moments = resultants(joint.actions[RING], ring.sector)
    assert (forces.T / joint.springs) @ forces == pytest.approx(np.diag([6e5, 6e5, 12e5]), abs=1)
    centres = 116 * np.exp(1j * np.radians(10 + 120 * bearers.bearer))
    assert moments[:, 2] == pytest.approx((centres.conj() * (forces[:, :2] @ [1, 1j])).imag, abs=1e-3)
    assert (forces[:, 0] * moments[:, 1] / joint.springs)[forces[:, 2] == 0].sum() == pytest.approx(20 * 6e5)
    squares = work(joint.actions[RING], ring.sector, lambda p: (np.abs(p[:, :2] @ [1, 1j]) ** 2)[:, None] * [0, 0, 1])
    assert squares.max() == pytest.approx(116**2 + 8, abs=1.5)  # the mean over a disc of radius 4


@pytest.mark.parametrize(
    ("support", "mate", "extent"),
    [
        (
            {"fit": {"outer_diameter": 290, "interference": 0.1, "length": 30, "span": [5, 40]}},
            "housing",
            [125, 145, 5, 70],
        ),
        ({"flange": {"outer_diameter": 330, "thickness": 6, "side": "back"}}, "flange", [125, 165, 34, 40]),
        ({"shell": {"length": 90, "thickness": 2, "side": "back"}}, "shell", [114, 116, 40, 130]),
        ({"shell": {"length": 90, "thickness": 2, "side": "front"}}, "shell", [114, 116, -90, 0]),
    ],
)
def test_a_mate_has_its_size_and_takes_the_opposite_of_each_force(support, mate, extent):
    holding, ring = holding_of(support)
    sector, (joint,) = holding.mates[mate].sector, holding.joints.values()
    assert extents(sector) == pytest.approx(extent)
    on_ring, on_mate = (
        np.hstack(resultants(joint.actions[name], at)) for name, at in ((RING, ring.sector), (mate, sector))
    )
    assert on_ring == pytest.approx(-on_mate, abs=0.01)
    (bearers,) = holding.bearers
    assert bearers.drive == pytest.approx(-on_ring[:, 5] / (115 if mate == "shell" else 125), abs=0.01)
    turned = on_ring[:, :2] @ [1, 1j] * np.exp(-1j * bearers.angles[bearers.bearer]) * (bearers.drive != 0)
    assert np.bincount(bearers.bearer, turned.real) == pytest.approx(0, abs=1e-3)


def test_a_helical_splines_bed_is_as_stiff_as_its_flanks_are_long():
    holding, ring = holding_of({"spline_stiffness": 9, "backlash": 0.03}, helix=15)
    joint, (bearers,) = holding.joints["spline"], holding.bearers
    assert (1 / joint.springs).sum() == pytest.approx(100 * 9e3 * 40 * math.cos(ring.gear.base_helix_angle))
    assert joint.gaps == pytest.approx(0.015 * (1 - bearers.drive))
    assert resultants(joint.actions[RING], ring.sector)[1][:, 2] == pytest.approx(
        -bearers.drive * ring.gear.base_radius, rel=2e-3
    )
    assert bearers.angles == pytest.approx(ring.centre + np.pi * np.arange(50) / 25)


def test_rims_loads_have_their_resultants_and_its_sections_read_no_rigid_motion():
    model = RimModel(PlainRing(200, 220, 30), None, STEEL, 1.0)
    (r, z), n = model.body.mesh.points.T, model.harmonics
    force = model.forces([PointForce(0.3, 96, 0, (2.0, 5.0, -3.0))], 1.0)
    assert force[0].sum(axis=0)[[0, 2]] == pytest.approx([2, -3])
    assert (force[0, :, 1] @ r, force[0, :, 0] @ z - force[0, :, 2] @ (r - 96)) == pytest.approx((96 * 5, 0))
    sideways = (force[1, :, 0] - 1j * force[1, :, 1]).sum() / 2
    assert sideways == pytest.approx(((2 + 5j) * np.exp(0.3j)).conjugate(), rel=1e-3)
    wide, root = model.forces([PointForce(0, 96, 0, (1.0, 0, 0))], 60), 0.6 * ((np.arange(400) + 0.5) / 400 - 0.5)
    expected = 2 * np.cos(np.outer(n[1:5], root)).mean(axis=1) / np.cos(root).mean()  # with a resultant of 1 N
    assert wide[1:5, :, 0].sum(axis=1) == pytest.approx(expected, rel=1e-4)

    def waves(points):
        (r, z), moved = points.T, np.zeros((len(n), len(points), 3), complex)
        moved[0] = np.column_stack([0 * r, 0.01 * r, 0.2 + 0 * r])
        moved[1] = np.column_stack([0.3 + 0.02j * z, 1j * (0.3 + 0.02j * z), -0.02j * r])
        moved[2] = np.column_stack([1 + 0.1 * z, 2 + 0.2 * (r - 105) - 0.3 * z, 3 - 0.1 * (r - 105)])
        return SimpleNamespace(displacement=moved)

    move, turned = model.section_motion(SimpleNamespace(waves=waves, harmonics=n), np.array([0.4]))
    assert np.ravel([move, turned]) == pytest.approx(math.cos(0.8) * np.array([1, 2, 3, 0.3, 0.1, 0.2]))


def test_ring_quantities_of_known_curves():
    loading, angles = load(RING_GEAR).loading, np.pi * np.arange(2000) / 1000
    wave = Periodic(angles, 3 * np.cos(4 * angles) + np.sin(angles))
    found = RimCurves(wave, wave, wave, wave, 9).quantities(loading)
    tooth = loading.first_tooth_angle + loading.contact(0)[0] * np.pi / 25
    beside = 3 * math.cos(4 * tooth) * math.cos(4 * np.pi / 50) + math.sin(tooth) * math.cos(np.pi / 50)
    expected = {"radial_lobe_amplitude": 3, "outer_hoop_midway_mean": -3 - 0.5**0.5, "inner_hoop_load_mean": beside}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-4)
    assert wave.harmonic(1) == pytest.approx(-1j)


def test_helical_ring_is_read_along_its_axis_and_a_shoulder_takes_the_thrust():
    study = load(RING_GEAR | {"ring": RING_GEAR["ring"] | {"helix_angle": 20}})
    gear, stations = study.loading.gear, np.array([0, 15, 40.0])
    reader = FieldReader(study.loading, SimpleNamespace(around=lambda grid, _: grid), stations)
    x, y, z = reader.around(np.array([[120, 0.0]]))[0].T
    assert np.arctan2(y, x) == pytest.approx((z - 20) * math.tan(math.radians(20)) / gear.reference_radius)
    angles = np.pi * np.arange(1000) / 500
    on_the_helix = np.cos(angles[:, None] + reader.turns)
    assert reader._along_the_axis(angles, on_the_helix) == pytest.approx(np.cos(angles)[:, None] + 0 * z, abs=1e-4)
    holding, ring = holding_of({"lugs": {"count": 4}}, helix=15)
    forces, moments = resultants(holding.joints["shoulder"].actions[RING], ring.sector)
    assert np.ravel([forces, moments]) == pytest.approx([0, 0, 1, 0, 0, 0], abs=1e-3)


def test_rings_rolls_are_those_of_its_loaded_teeth_in_the_middle_of_the_span():
    helical = {"ring": RING_GEAR["ring"] | {"helix_angle": 10}, "planets": RING_GEAR["planets"] | {"span": [6, 26]}}
    study = load(RING_GEAR | helical | {"contact": {"planet": {"teeth": 19}}})
    model = ring_model(study.loading, study.material, study.theory, 0.4)
    held = HeldRing(model, study.contact.planets, study.contact.holders, 0.4)
    position, gear = held.positions[1][0], study.loading.gear
    mesh = position.teeth["mesh 2"]
    off_middle = (mesh.spans.mean(axis=1) - 16) * math.tan(gear.base_helix_angle)
    pair, places, mean_load = mesh.mesh.pair, mesh.points.places, mesh.mesh.mean_load
    assert np.abs(pair.rolls(places)[1] - position.rolls["mesh 2"]) == pytest.approx(np.abs(off_middle))
    assert mean_load == pytest.approx(study.loading.normal_force / 20)
    even, radii, on_path = (
        mean_load * mesh.widths,
        pair.rolls(places),
        (places > pair.path[0]) & (places < pair.path[1]),
    )
    lean = math.cos(gear.base_helix_angle)  # the line is longer, and the normal force larger, by the same factor
    hertz = np.sqrt(mean_load * lean * (1 / radii[0] - 1 / radii[1])[on_path] * E / (2 * np.pi * (1 - NU**2)))
    assert mesh.hertz_pressures(even)[on_path] == pytest.approx(hertz)
    slope = (mesh.approach(1.0001 * even) - mesh.approach(0.9999 * even)) / (0.0002 * even)
    middle = np.abs(places - np.mean(pair.path)).argmin()
    assert mesh.tangent_springs(even)[middle] == pytest.approx(slope[middle], rel=1e-3)
    forces, moments = resultants(mesh.joint.actions[RING], model.sector)
    assert (forces[:, :2] @ [1, 1j])[on_path] == pytest.approx(np.exp(1j * math.radians(90 + 69)), abs=0.01)
    assert moments[on_path, 2] == pytest.approx(gear.base_radius, rel=2e-3)


def test_an_elastic_hub_meets_the_ring_flank_to_flank():
    holding, ring = holding_of({"hub": {}, "backlash": 0.01})
    actions, sectors = holding.joints["spline"].actions, {RING: ring.sector, "hub": holding.mates["hub"].sector}
    on_ring, on_hub = (np.hstack(resultants(actions[name], sector)) for name, sector in sectors.items())
    assert on_ring[:, :3] == pytest.approx(-on_hub[:, :3], abs=0.01)
    assert on_ring[:, 3:] == pytest.approx(-on_hub[:, 3:], abs=0.5)


def test_a_peak_is_found_between_its_samples():
    stations, points = np.array([0, 2, 30.0]), np.arange(9.0)[:, None]
    values = 50 - (points - 3.4) ** 2 - 0.02 * (layer_heights(stations, 3) - 16) ** 2
    sampled = np.array([values - 0.5, values, 0 * values])
    assert sampled.max() < 49.6
    assert peak(sampled, stations, 3) == pytest.approx(50, abs=0.01)
    assert peak(sampled, stations, 2) == sampled.max()
