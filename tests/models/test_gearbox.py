"""The loads and springs of the gearbox model against statics."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from support.drafts import NU, E
from support.models import STAGE, extents, resultants, work

from fem_check.fe.contact.point_loads import PointLoads
from fem_check.models.gear.spur_contact import spur_contact
from fem_check.models.gearbox import cycle, gears
from fem_check.models.gearbox.model import GearboxModel
from fem_check.models.gearbox.pins import CARRIER, CarrierAssembly
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load

HELICAL = STAGE | {"gears": STAGE["gears"] | {"helix_angle": 20}}


def test_loads_on_a_helical_gear_have_their_resultants():
    box = load(HELICAL).box
    sun = gears.meshed_gear(box, "sun", "3d", 1.0)
    gear, spans, rolls = sun.gear, np.array([[2, 3.0], [15, 16]]), np.array([9, sun.gear.tip_roll])
    turns = np.exp(1j * box.twist("sun") * (spans.mean(axis=1) - 10))
    forces, moments = resultants(PointLoads.of(sun.on_flank(1, rolls, spans, 0.4)), sun.sector)
    assert forces[:, :2] @ [1, 1j] == pytest.approx(-gear.normal(rolls) * turns, abs=1e-3)
    assert moments[:, 2] == pytest.approx([-gear.base_radius] * 2, rel=1e-3)
    assert forces[:, 2] == pytest.approx([math.tan(gear.base_helix_angle)] * 2, rel=1e-3)
    arcs = np.array([[0.3, 1.1], [-2.0, -1.9]])
    forces, _ = resultants(sun.on_seat(arcs, spans), sun.sector)
    assert forces[:, :2] @ [1, 1j] == pytest.approx(
        np.sinc([0.4 / np.pi, 0.05 / np.pi]) * np.exp([0.7j, -1.95j]), abs=2e-3
    )
    for name, mounting in (("sun", gears.mounted_sun(sun, "splined", at_back=True)), ("ring", None)):
        own = sun if mounting else gears.meshed_gear(box, "ring", "3d", 1.0)
        mounting = mounting or gears.mounted_ring(own, "splined")
        forces, moments = resultants(mounting.joints[f"{name} mount"].actions[name], own.sector)
        assert forces[:5] == pytest.approx(np.eye(3)[[0, 1, 2, 2, 2]] * [[1], [1], [0], [0], [1]], abs=5e-3)
        height = 20 if name == "sun" else own.width / 2
        assert moments[:2] == pytest.approx(np.array([[0, height, 0], [-height, 0, 0]]), abs=0.1)
        tilts = moments[2:4] / np.linalg.norm(moments[2:4], axis=1, keepdims=True)
        assert tilts == pytest.approx(np.eye(3)[:2], abs=2e-3)
        torque = resultants(mounting.torque, own.sector)[1][0] if name == "sun" else moments[5]
        assert torque == pytest.approx([0, 0, 1], abs=2e-3)
    swelling = work(gears.rim_measures(own), own.sector, lambda places: places * [1, 1, 0])
    assert swelling == pytest.approx(own.gear.rim.mean_radius, rel=1e-3)


@pytest.mark.parametrize("fitted", [False, True])
def test_pins_are_pressed_where_the_planets_and_the_cheeks_are(fitted):
    box = load(STAGE | {"pins": {"fitted": fitted, "bearing_stiffness": 2e5}}).box
    carriage, planet, carrier = (
        CarrierAssembly(box, 0.6, flat=False),
        gears.meshed_gear(box, "planet", "3d", 0.6),
        box.carrier,
    )
    joint = carriage.bearing(1, planet, 0.4)
    on_planet, moments = resultants(joint.actions["planet 2"], planet.sector)
    heights = np.cross(on_planet, moments)[:, 2] / (on_planet**2).sum(axis=1)
    assert (on_planet[:, 0] ** 2 / joint.springs).sum() / 2 == pytest.approx(2e5, rel=0.01)  # half of it bears
    name = CARRIER if fitted else "pin 2"
    own = carriage.members[name].body.work(joint.actions[name])
    pushed = (on_planet[:, :2] @ [1, 1j]) * np.exp(0.4j - (not fitted) * 2j * np.pi / 3)
    assert own[:, :2] @ [1, 1j] == pytest.approx(-pushed, abs=0.01)
    lever = ((own[:, 3] + 1j * own[:, 4]) / (1j * (own[:, 0] + 1j * own[:, 1]))).real
    assert lever == pytest.approx(heights + (carrier.gap - 20) / 2, abs=0.05)
    centre = 52.5 * np.exp(2j * np.pi / 3)
    if not fitted:
        ends = [-carrier.front.thickness, carrier.gap + carrier.back.thickness]
        assert extents(carriage.members[name].body.sector)[1:] == pytest.approx([carrier.pin_diameter / 2, *ends])
        seat = carriage.joints["seat 2"].actions
        on_pin, own = (carriage.members[member].body.work(seat[member]) for member in (name, CARRIER))
        assert own[:, :2] @ [1, 1j] == pytest.approx(-(on_pin[:, :2] @ [1, 1j]) * centre / 52.5, abs=0.01)
    assert own[:, 5] == pytest.approx((centre.conjugate() * (own[:, :2] @ [1, 1j])).imag, abs=0.2)


def test_a_flat_stages_mesh_gives_as_the_finely_meshed_pair_and_its_errors_add():
    case = STAGE | {"model": {"dimensions": 2}, "errors": {"thickness": [0.002]}, "support": {"sun": "fixed"}}
    box = load(case | {"flanks": {"sun": {"tip_relief": 0.01}}}).box
    model = GearboxModel(box, "plane-strain", 1.0, [0.1, 0.6])
    solved, pair = next(cycle.rolled(model)), box.train.sun_mesh
    mesh, reading = solved.position.teeth["sun mesh 1"], cycle.read(model, solved)
    below_tip = pair.pinion.tip_roll - mesh.points.rolls[0]
    relief = 0.01 * np.maximum(1 - below_tip / (np.ptp(pair.path) - pair.base_pitch), 0)
    assert mesh.joint.gaps - mesh.points.gaps == pytest.approx(relief)
    assert 20 * reading.line_loads["sun"][:, 0] == pytest.approx(box.force * reading.shares, rel=2e-3)
    forces = np.full(len(relief), 4000.0)
    slope = (1.01 * mesh.springs(1.01 * forces) - 0.99 * mesh.springs(0.99 * forces)) / 0.02
    assert mesh.tangent_springs(forces) == pytest.approx(slope, rel=1e-3)
    assert mesh.springs(forces / 4) - mesh.springs(forces) == pytest.approx(
        4 * math.log(2) * (1 - NU**2) / (20 * np.pi * E)
    )
    assert mesh.joint.springs == pytest.approx(mesh.springs(forces * box.force / 4000))
    alone = [(own.teeth[name], name) for own in model.positions for name in ("sun mesh 1", "sun mesh 2", "sun mesh 3")]
    mesh = next(own for own, name in alone if len(own.points.places) == 1)
    on_sun = mesh.joint.actions["sun"]
    give = 20 * (model.bodies["sun"].compliance(on_sun, on_sun)[0, 0] + mesh.joint.springs[0] / 2)
    twin = type(pair)(pair.pinion, pair.pinion)
    place = mesh.points.places[0]
    fine = spur_contact(twin, box.material, "plane-strain", box.force / 20, 1.0, Refinement()).alone(sum(twin.path) / 2)
    assert give == pytest.approx(fine.total / 2, rel=0.25), place
    more = cycle.with_gaps(model, solved, {"sun mesh 1": np.array(0.002)})  # takes back the thicker teeth
    even = GearboxModel.solve(
        SimpleNamespace(box=box, drive=model.drive, gaps=lambda *_: {}), solved.assembly, solved.position
    )
    assert cycle.shares(model, more.state) == pytest.approx(cycle.shares(model, even[0]), abs=2e-3)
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


def test_a_stage_with_runout_is_solved_at_whole_teeth_all_round_the_ring():
    box = load(STAGE | {"errors": {"sun_runout": 0.01}}).box
    teeth, phases = np.divmod(cycle.advances(box, 8), 1)
    assert [*phases[:8], *phases[-28:]] == pytest.approx([*np.arange(8) / 8, *[0, 0.25, 0.5, 0.75] * 7])
    assert teeth.max() < 58
    assert np.diff([*np.unique(teeth), 58]).max() < 58 / 6
