"""The loads and springs of the gearbox model against statics."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support.drafts import NU, E
from support.gearbox import changed, model_of, reading_at
from support.models import STAGE, extents, resultants, work

from analytic.parts.gears.flank_gap import depth_of, flank_length
from fem_check.models.gear.flank_loads import FlankLoads
from fem_check.models.gear.spur_contact import spur_contact
from fem_check.models.gearbox import gears
from fem_check.models.gearbox.pins import CARRIER, BoreLoads, CarrierAssembly
from fem_check.models.gearbox.reading import read
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load

FLAT = STAGE | {"model": {"dimensions": 2}, "support": {"sun": "fixed"}}
HELICAL = STAGE | {"gears": STAGE["gears"] | {"helix_angle": 20}}


def test_loads_on_a_helical_gear_have_their_resultants():
    box = load(HELICAL).box
    sun = gears.meshed_gear(box, "sun", "3d", 1.0)
    gear, spans, rolls = sun.gear, np.array([[2, 3.0], [15, 16]]), np.array([9, sun.gear.tip_roll])
    turns = np.exp(1j * box.twist("sun") * (spans.mean(axis=1) - 10))
    flank = FlankLoads(sun, 1, spans, flank_length(gear))
    mixes = flank.mixes(depth_of(gear, rolls), gear.flank(rolls), -gear.normal(rolls), np.full(2, 0.2))
    forces, moments = resultants(flank.action(mixes, np.arange(2), np.zeros(2, int)), sun.sector)
    assert forces[:, :2] @ [1, 1j] == pytest.approx(-gear.normal(rolls) * turns, abs=1e-3)
    assert moments[:, 2] == pytest.approx([-gear.base_radius] * 2, rel=1e-3)
    assert forces[:, 2] == pytest.approx([math.tan(gear.base_helix_angle)] * 2, rel=1e-3)
    arcs = np.array([[0.3, 1.1], [-2.0, -1.9]])
    forces, _ = resultants(BoreLoads(sun, spans).action(arcs), sun.sector)
    chords = np.sinc([0.4 / np.pi, 0.05 / np.pi]) * np.exp([0.7j, -1.95j])
    assert forces[:, :2] @ [1, 1j] == pytest.approx(np.repeat(chords, 2), abs=2e-3)
    for name, mounting in (("sun", gears.mounted_sun(sun, "splined", at_back=True)), ("ring", None)):
        meshed = sun if mounting else gears.meshed_gear(box, "ring", "3d", 1.0)
        mounting = mounting or gears.mounted_ring(meshed, "splined")
        forces, moments = resultants(mounting.joints[f"{name} mount"].actions[name], meshed.sector)
        assert forces[:5] == pytest.approx(np.eye(3)[[0, 1, 2, 2, 2]] * [[1], [1], [0], [0], [1]], abs=5e-3)
        height = 20 if name == "sun" else meshed.width / 2
        assert moments[:2] == pytest.approx(np.array([[0, height, 0], [-height, 0, 0]]), abs=0.1)
        tilts = moments[2:4] / np.linalg.norm(moments[2:4], axis=1, keepdims=True)
        assert tilts == pytest.approx(np.eye(3)[:2], abs=2e-3)
        torque = resultants(mounting.torque, meshed.sector)[1][0] if name == "sun" else moments[5]
        assert torque == pytest.approx([0, 0, 1], abs=2e-3)
    swelling = work(gears.rim_measures(meshed), meshed.sector, lambda places: places * [1, 1, 0])
    assert swelling == pytest.approx(meshed.gear.rim.mean_radius, rel=1e-3)


@pytest.mark.parametrize("fitted", [False, True])
def test_pins_are_pressed_where_the_planets_and_the_cheeks_are(fitted):
    box = load(STAGE | {"pins": {"fitted": fitted, "bearing_stiffness": 2e5}}).box
    planet, carrier = gears.meshed_gear(box, "planet", "3d", 0.6), box.carrier
    carriage = CarrierAssembly(box, planet, 0.6)
    joint = carriage.bearing(1, 0.4)
    on_planet, moments = resultants(joint.actions["planet 2"], planet.sector)
    heights = np.cross(on_planet, moments)[:, 2] / (on_planet**2).sum(axis=1)
    assert (on_planet[:, 0] ** 2 / joint.springs).sum() / 2 == pytest.approx(2e5, rel=0.01)  # half of it bears
    name = CARRIER if fitted else "pin 2"
    on_holder = carriage.members[name].body.work(joint.actions[name])
    pushed = (on_planet[:, :2] @ [1, 1j]) * np.exp(0.4j - (not fitted) * 2j * np.pi / 3)
    assert on_holder[:, :2] @ [1, 1j] == pytest.approx(-pushed, abs=0.01)
    lever = ((on_holder[:, 3] + 1j * on_holder[:, 4]) / (1j * (on_holder[:, 0] + 1j * on_holder[:, 1]))).real
    assert lever == pytest.approx(heights + (carrier.gap - 20) / 2, abs=0.05)
    centre = 52.5 * np.exp(2j * np.pi / 3)
    if not fitted:
        ends = [-carrier.front.thickness, carrier.gap + carrier.back.thickness]
        assert extents(carriage.members[name].body.sector)[1:] == pytest.approx([carrier.pin_diameter / 2, *ends])
        seat = carriage.joints["seat 2"].actions
        on_pin, on_holder = (carriage.members[member].body.work(seat[member]) for member in (name, CARRIER))
        assert on_holder[:, :2] @ [1, 1j] == pytest.approx(-(on_pin[:, :2] @ [1, 1j]) * centre / 52.5, abs=0.01)
    assert on_holder[:, 5] == pytest.approx((centre.conjugate() * (on_holder[:, :2] @ [1, 1j])).imag, abs=0.2)


@pytest.fixture(scope="module")
def relieved():
    model = model_of(changed(FLAT, errors={"thickness": [0.002]}, flanks={"sun": {"tip_relief": 0.01}}))
    return model, model.solved(0.1)


def test_a_relief_opens_the_path_by_its_depth_less_what_the_contact_gains_by_sliding(relieved):
    """A flank that slopes by s against a relative curvature k touches s / k further on, and s² / (2 k) sooner."""
    model, pair = relieved[0], relieved[0].box.train.sun_mesh
    span, checked = np.ptp(pair.path) - pair.base_pitch, 0
    for advance in (0.1, 0.2):
        for mesh in (model.position(advance).teeth[f"sun mesh {number}"] for number in (1, 2, 3)):
            places, below_tip = mesh.points.places, pair.pinion.tip_roll - mesh.points.places
            slopes = (below_tip < span) * 0.01 / span * pair.pinion.base_radius / places
            gaps = 0.01 * np.maximum(1 - below_tip / span, 0) - slopes**2 / (2 * pair.curvature(places))
            clear = (places > pair.path[0] + 0.3) & (below_tip > 0.3) & (abs(below_tip - span) > 0.3)
            assert mesh.joint.gaps[clear] == pytest.approx(gaps[clear], abs=2e-5)
            checked += np.count_nonzero(gaps[clear])
    assert checked


def test_a_pairs_approach_has_its_tangent_and_hertzs_logarithm(relieved):
    mesh = next(
        mesh for name, mesh in relieved[1].position.teeth.items() if "sun" in name and mesh.expected.max() > 4300
    )
    alone, forces = mesh.expected.argmax(), np.full(len(mesh.expected), 4000.0)
    slope = (mesh.approach(1.0001 * forces) - mesh.approach(0.9999 * forces)) / (0.0002 * forces)
    assert mesh.tangent_springs(forces)[alone] == pytest.approx(slope[alone], rel=1e-3)
    softening = (4 * mesh.approach(forces / 4) - mesh.approach(forces)) / forces
    assert softening[alone] == pytest.approx(4 * math.log(2) * (1 - NU**2) / (20 * np.pi * E), rel=0.05)


def test_a_flat_stages_errors_add(relieved):
    model, solved = relieved
    box, reading = model.box, read(model, solved)
    assert 20 * reading.line_loads[:, 0, 0] == pytest.approx(box.force * reading.shares, rel=5e-3)
    taken_back = model.solved_again(solved, gaps={"sun mesh 1": np.array(0.001), "ring mesh 1": np.array(0.001)})
    true = model.solved_again(solved, errors=replace(box.errors, thickness=np.zeros(3)))
    assert read(model, taken_back).shares == pytest.approx(read(model, true).shares, abs=1e-4)
    assert reading.shares[0] > read(model, true).shares[0] + 0.02
    runout = replace(box.errors, thickness=np.zeros(3), planet_eccentricity=np.array([0.01j, 0, 0]))
    shift = 0.01j * np.exp(1j * solved.position.turns.planets[0])
    moved = replace(
        runout,
        planet_eccentricity=np.zeros(3),
        radial=np.array([shift.real, 0, 0]),
        tangential=np.array([shift.imag, 0, 0]),
    )
    assert model.gaps(solved.position, runout)["sun mesh 1"] == pytest.approx(
        model.gaps(solved.position, moved)["sun mesh 1"]
    )


def test_a_tooth_gives_as_in_the_finely_meshed_pair():
    """The pair is the sun against its twin, which touch in the middle of their path: each gives half."""
    model = model_of(FLAT)
    box, sun = model.box, model.box.train.sun
    twins = type(box.train.sun_mesh)(sun, sun)
    place, start = sum(twins.path) / 2, float(box.flanks("sun", 0)[0].roll_at(box.turns(0).sun))
    rate = float(box.flanks("sun", 0)[0].roll_at(box.turns(1).sun)) - start
    mesh = model.position((place - start) / rate % 1).teeth["sun mesh 1"]
    point, on_sun = np.abs(mesh.points.places - place).argmin(), mesh.joint.actions["sun"]
    contact = mesh.approach(np.full(len(mesh.expected), box.force))[point] / box.force
    give = 20 * (model.bodies["sun"].compliance(on_sun, on_sun)[point, point] + contact / 2)
    fine = spur_contact(twins, box.material, "plane-strain", box.force / 20, 1.0, Refinement()).alone(place)
    assert give == pytest.approx(fine.total / 2, rel=0.04)


@pytest.mark.parametrize("gear", ["sun", "planet", "ring"])
def test_a_runout_swings_a_meshs_gap_by_itself_in_a_turn_of_its_gear(gear):
    model = model_of(changed(FLAT, errors={f"{gear}_runout": [0.01] if gear == "planet" else 0.01}))
    teeth, name = model.box.train.gears[gear].teeth, "ring mesh 1" if gear == "ring" else "sun mesh 1"
    gaps = []
    for cycle in (0, 1, 2):
        position = model.position(cycle + 0.3)
        gaps.append(model.gaps(position, model.box.errors)[name][position.teeth[name].expected.argmax()])
    step = 2 * np.pi / teeth
    assert gaps[0] + gaps[2] == pytest.approx(2 * math.cos(step) * gaps[1])  # a sine with the gear's period
    assert 2 * math.hypot(gaps[1], (gaps[2] - gaps[0]) / (2 * math.sin(step))) == pytest.approx(0.01, rel=1e-3)


def test_the_rings_deflection_is_its_fields_departure_from_the_best_circle():
    """One planet bears far more than the others, so that the rim shifts as well as bends."""
    model = model_of(changed(FLAT, errors={"thickness": [0.04]}, ring={"outer_diameter": 300}))
    position, _, state = model.solved(0.3)
    ring, placed = model.box.ring, model.fields(position, state)[0]["ring"]
    angles = position.turns.ring + ring.pitch_angle * ((np.arange(8 * ring.teeth) + 0.5) / 8 - 0.5)
    outward = np.column_stack([np.cos(angles), np.sin(angles)])
    moved = placed.whole().sample(ring.rim.mean_radius * outward).displacement[:, :2]
    radial, outward = (
        (moved * outward).sum(axis=1).reshape(-1, 8).mean(axis=1),
        outward.reshape(-1, 8, 2).mean(axis=1),
    )
    out_of_round = np.ptp(radial - outward @ np.linalg.lstsq(outward, radial)[0])
    assert abs(np.ptp(radial) / out_of_round - 1) > 0.02
    assert reading_at(model).peaks["ring_deflection"] == pytest.approx(out_of_round, rel=0.005)


def test_a_force_keeps_to_the_line_of_action_in_the_very_middle_of_the_path():
    """There the two tips are equally near, and round-off picks the one that the patch is measured from."""
    model = model_of(FLAT)
    for mesh, teeth in model.meshes.items():
        pair, name = teeth.pair, f"{mesh} mesh 1"
        middle = (pair.pinion.tip_roll + pair.place_of(pair.wheel.tip_roll)) / 2
        now, later = (model.position(advance).teeth[name].points.places for advance in (0.0, 1e-6))
        reached = (middle - now[0]) / (later[0] - now[0]) * 1e-6 % 1
        for advance in reached + 2e-10 * np.arange(-6, 7):
            contact = model.position(advance).teeth[name]
            point = np.abs(contact.points.places - middle).argmin()
            assert contact.points.places[point] == pytest.approx(middle, abs=1e-6)
            assert contact.arms[:, point] == pytest.approx(1, abs=1e-3)
