"""The loads, springs and read-outs of the part models, against statics and on fields that are known exactly."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from figures import MATERIAL, NU, E
from parts import STEEL

from analytic import PlainRing
from analytic.carriers.pin import contact, contact_factor
from analytic.parts.carriers.pin import Pin
from analytic.parts.carriers.pin_fit import PinFit
from analytic.parts.gears.contact_lines import contact_lines
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.rings.loads import PointForce, RingLoad
from analytic.rings.thin_ring import ThinRing
from fem_check.export import ring as deck
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.kinds.solid import model as solid
from fem_check.models.carrier import pin_motions
from fem_check.models.gear.flank import Flank
from fem_check.models.gear.helical_contact import HelicalContact, section_of
from fem_check.models.gear.loaded import FlankLoad, LoadedGear
from fem_check.models.gear.spur_contact import spur_contact
from fem_check.models.gearbox import cycle, gears
from fem_check.models.gearbox.model import GearboxModel
from fem_check.models.gearbox.pins import CARRIER, Carriage
from fem_check.models.patches import RADIAL, edges, patches
from fem_check.models.pin import wrap
from fem_check.models.pin.contact import PinContact
from fem_check.models.pin.solid import solve_pin
from fem_check.models.pin.tube import arc_waves
from fem_check.models.ring import on_meshes as ring_on_meshes
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.holders import RING, Holding
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.readout import FieldReader, Periodic, RimCurves
from fem_check.models.ring.rim import RimModel
from fem_check.models.spline import SplineModel, spline_sector
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load
from meshes.generate.block import block_mesh
from meshes.generate.outline import polar
from meshes.transform import turn

STAGE = {
    "kind": "gearbox",
    "material": MATERIAL,
    "gears": {"module": 2.5, "face_width": 20, "pressure_angle": 22},
    "sun": {"teeth": 26},
    "planet": {"teeth": 16, "count": 3},
    "ring": {"teeth": 58},
    "load": {"tangential_force": 4000},
}
HELICAL = STAGE | {"gears": STAGE["gears"] | {"helix_angle": 20}}
RING_GEAR = {
    "kind": "ring-gear",
    "material": MATERIAL,
    "ring": {"teeth": 50, "module": 4, "outer_diameter": 250, "face_width": 40},
    "planets": {"count": 4, "working_pressure_angle": 21, "tangential_force": 9000},
}


def work(action, sector, motion):
    """(point,): of each unit force, in the displacement `motion` of places (node, xyz)."""
    dim, found = sector.mesh.dim, np.zeros(action.points)
    for own in np.unique(action.sector):
        angle, here = own * sector.angle, action.sector == own
        places = turn(np.pad(sector.mesh.points, ((0, 0), (0, 3 - dim))), angle)
        by_load = action.loads.T @ turn(motion(places) + 0 * places, -angle)[:, :dim].ravel()
        np.add.at(found, action.point[here], action.size[here] * by_load[action.load[here]])
    return found


def resultants(action, sector):
    """The forces and their moments about the origin, each (point, xyz)."""
    forces = [work(action, sector, lambda _, axis=axis: axis) for axis in np.eye(3)]
    moments = [work(action, sector, lambda places, axis=axis: np.cross(axis, places)) for axis in np.eye(3)]
    return np.transpose(forces), np.transpose(moments)


def volume(sector):
    """Of a solid of revolution, with its extent along the axis."""
    radii, z = np.hypot(*sector.mesh.points[:, :2].T), sector.mesh.points[:, 2]
    return [radii.min(), radii.max(), z.min(), z.max()]


def test_patches_have_the_centroid_and_the_size_of_their_arcs():
    found = patches(edges(10, 14, 1), edges(0.2, 1.0, 2), np.array([[3, 9.0]]))
    assert found.sizes == pytest.approx(np.array([[4, 4.8, 6]] * 2))
    outward = np.sinc(0.2 / np.pi) * np.array([[np.cos(angle), np.sin(angle), 0] for angle in (0.4, 0.8)])
    assert found.forces(RADIAL).sum(axis=1) == pytest.approx(outward)
    assert found.weights @ found.places == pytest.approx(12 * outward + [0, 0, 6])


def test_loads_on_a_helical_gear_have_their_resultants():
    box = load(HELICAL).box
    sun = gears.toothed(box, "sun", "3d", 1.0)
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
        own = sun if mounting else gears.toothed(box, "ring", "3d", 1.0)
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
    carriage, planet, carrier = Carriage(box, 0.6, flat=False), gears.toothed(box, "planet", "3d", 0.6), box.carrier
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
        assert volume(carriage.members[name].body.sector)[1:] == pytest.approx([carrier.pin_diameter / 2, *ends])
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


def holding_of(support, helix=0):
    study = load(RING_GEAR | {"ring": RING_GEAR["ring"] | {"helix_angle": helix}, "contact": support})
    ring = ring_model(study.loading, study.material, study.theory, 0.5).toothed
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
    assert volume(sector) == pytest.approx(extent)
    on_ring, on_mate = (
        np.hstack(resultants(joint.actions[name], own)) for name, own in ((RING, ring.sector), (mate, sector))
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


@pytest.mark.parametrize("changes", [{}, {"pins_in": True}, {"pins_in": True, "back": None, "bridge": None}])
def test_pin_motions_of_a_carrier_that_twists_and_swells_evenly(changes):
    carrier = replace(load("carrier").carrier, **changes)

    def sample(points):
        x, y, z = np.moveaxis(points, -1, 0)
        turned, swollen = 1e-4 + 2e-6 * z, 1e-6 * z
        return SimpleNamespace(displacement=np.stack([swollen * x - turned * y, swollen * y + turned * x, 0 * z], -1))

    expected = {"travel": 80 * 1.6e-4, "shift": 1.6e-4 * (78 if carrier.back else 40)}
    found = pin_motions(carrier, SimpleNamespace(sample=sample))
    for name, value in (expected | {"tangential_tilt": 1.6e-4, "radial_tilt": 8e-5}).items():
        assert found[name] == pytest.approx([value] * 3), name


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


@pytest.mark.parametrize("edge", [0.52, 0.66, 0.79])
def test_wrap_is_where_a_square_root_pressure_ends(edge):
    beyond = np.maximum(edge - np.linspace(0, 1, 11), 0) ** 1.5
    assert wrap.wrap_angle(-np.diff(beyond), 1.0) == pytest.approx(edge)
    assert wrap.touching_share(-np.diff(beyond)) == pytest.approx(math.ceil(10 * edge) / 10)
    assert wrap.wrap_angle(np.array([2, 1, 0, 0.0]), 1.0) == 0.5


def test_a_helical_lines_loads_lie_on_their_teeth_with_the_whole_normal_force():
    pair = GearPair(CutGear(19, 3, 15, 24, helix_angle=20), CutGear(26, 3, 15, 36, helix_angle=20))
    lines = contact_lines(pair, 0.1, 4)
    model = HelicalContact(pair, STEEL, [lines], 300, 0.6, Refinement())
    helix, z = pair.pinion.base_helix_angle, np.concatenate([line.middles for line in lines])
    origins = np.concatenate([np.full(len(line.middles), line.origin) for line in lines])
    for index, (gear, hand) in enumerate(zip(pair.gears, (1, -1), strict=True)):
        assert model._teeth(index, lines) == pytest.approx(hand * (origins - origins[0]) / pair.base_pitch)
        sector, flank = model._influences[index].sector, Flank(gear, section_of(gear, 0.6).mesh)
        loads = model._loads(index, flank, np.unique(sector.mesh.points[:, 2].round(9)), lines)
        action = PointLoads.of(loads)
        forces, moments = resultants(action, sector)
        assert forces[:, 2] == pytest.approx(hand * math.sin(helix), rel=1e-3)
        assert moments[:, 2] == pytest.approx(-gear.base_radius * math.cos(helix), rel=1e-3)
        assert work(action, sector, lambda p: p * [0, 0, 1]) == pytest.approx(z * forces[:, 2], rel=1e-3)
        radii = work(action, sector, lambda p: np.hypot(p[:, :1], p[:, 1:2]) * [0, 0, 1]) / forces[:, 2]
        rolls = pair.rolls(origins + z * math.tan(helix))[index]
        half = np.ptp(flank.arcs) / (len(flank.arcs) - 1)  # a band stops at the flank's end
        reach = np.sqrt(gear.base_radius * (gear.base_radius + 2 * (flank.arcs[[0, -1]] + [half, -half])))
        assert radii == pytest.approx(np.clip(np.hypot(gear.base_radius, rolls), *reach), abs=0.1)


def test_a_barely_helical_mesh_has_the_stiffness_of_a_spur_one():
    spur, helical = (GearPair(*[CutGear(19, 3, 9, 24, helix_angle=helix)] * 2) for helix in (0, 0.1))
    arguments = (replace(STEEL, poissons_ratio=0), 3000, np.array([0.2, 0.8]), Refinement(), 0.7)
    assert ring_on_meshes._helical(helical, *arguments).detail == pytest.approx(
        ring_on_meshes._spur(spur, *arguments).detail, rel=0.1
    )


@pytest.mark.parametrize(("bore", "on_pin"), [(24, True), (24, False), (0, False)])
def test_a_free_gears_reactions_are_a_cosine_pressure_or_even_and_its_root_is_read_beside_the_load(bore, on_pin):
    model = LoadedGear(CutGear(18, 2, 1, bore), STEEL, "plane-stress", 0.4, on_pin)
    forces = model.forces([FlankLoad(2, 7.0)])
    nodes, turns = model.body.mesh.points @ [1, 1j], np.exp(1j * np.pi * np.arange(18) / 9)[:, None]
    push, reactions = (forces @ [1, 1j] * turns).sum(), (model.balanced(forces) - forces) @ [1, 1j] * turns
    outward = nodes * turns / abs(nodes)
    assert reactions.sum() == pytest.approx(-push)
    assert (reactions * outward.conj() ** 2).sum() == pytest.approx(-push.conjugate() * on_pin, abs=2e-3)
    stress = np.zeros((18, len(nodes), 6))
    stress[..., 0] = 10 + np.array([0, 7, 1, 4, *[0] * 14])[:, None]
    assert [model.root_tension(SimpleNamespace(stress=stress), 2, back) for back in (False, True)] == [14, 17]


def test_spline_reads_the_turn_of_its_root_circle_along_the_line_of_action():
    gear = load("spline").joint.shaft
    section, stations = spline_sector(gear, 0.6)
    sector = section.extruded(stations)
    measure = PointLoads.of(SplineModel._root_turn(gear, sector))
    turned = work(measure, sector, lambda p: np.cross([0, 0, 1], p) * p[:, 2:])
    assert turned == pytest.approx([-gear.base_radius * gear.face_width / 2])


def test_pins_contact_approach_is_that_of_plane_sections_when_planet_and_supports_press_alike():
    """Pressed from both sides along its whole length, a disc and two bores would close by the book's series."""
    pin, material = Pin(10, 0, 60, 30, 0), replace(STEEL, poissons_ratio=0)
    found = solve_pin(pin, math.radians(25), material, 900, 1.0, Refinement())
    assert found.values["contact"] == pytest.approx(9e5 * contact(pin, material, contact_factor(25, 0)), rel=0.2)


def test_meshes_load_a_thin_planets_bore_as_ring_theory_says():
    model = PinContact(PinFit(Pin(100, 0, 2, 2, 0), 102, 200, 0, 0, 25), STEEL, 0.6)
    angles, bores = np.array([0, np.pi / 2, np.pi]), slice(0, len(model.ends[0]) - 1)
    waves = arc_waves(np.array([[-0.02, 0.02]]) + angles[:, None]).real
    from_pin = model.planet.compliance(bores, waves, bores, waves[:, :1]) @ np.diff(model.ends[0])
    crown, side, heel = (model._bore_under_load(waves) + from_pin).reshape(3, -1)[:, 0]
    offsets, inward = np.radians(np.linspace(-9.5, 9.5, 20)), -math.tan(math.radians(25))
    size = 1 / (2 * np.cos(offsets).sum())
    loads = [
        RingLoad.off_centre(way * np.pi / 2 + offset, (inward * size, way * size, 0), 0.5)
        for way in (1, -1)
        for offset in offsets
    ]
    radial = ThinRing(PlainRing(100, 102, 1), STEEL, [*loads, RingLoad(0, (1, 0, 0))]).displacement(angles)[0]
    assert [crown + heel, side] == pytest.approx([radial[0] + radial[2], radial[1]], rel=0.02)


def test_loose_pin_wraps_both_joints_as_hertz_says():
    fit = PinFit(Pin(20, 0, 40, 20, 0), 200, 200, 0.3, 0.3, None)
    (planet, support), _, _ = PinContact(fit, STEEL, 0.7).solve(4000)
    modulus = STEEL.youngs_modulus / (1 - 0.3**2) / 2
    for joint in (planet, support):
        line_load = (joint.carried / np.diff(joint.ends)).max()
        assert joint.wrap == pytest.approx(math.sqrt(4 * line_load / (np.pi * modulus * 0.3)), rel=0.25)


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
    on_line = mesh.pair.rolls(mesh.points.places)[1]
    assert np.abs(on_line - position.rolls["mesh 2"]) == pytest.approx(np.abs(off_middle))
    assert mesh.mean_load == pytest.approx(study.loading.normal_force / 20)
    even, radii = (
        mesh.mean_load * np.diff(mesh.spans)[:, 0],
        mesh.pair.rolls(np.clip(mesh.points.places, *mesh.pair.path)),
    )
    lean = math.cos(gear.base_helix_angle)  # the line is longer, and the normal force larger, by the same factor
    hertz = np.sqrt(mesh.mean_load * lean * (1 / radii[0] - 1 / radii[1]) * E / (2 * np.pi * (1 - NU**2)))
    assert mesh.pressures(even) == pytest.approx(hertz)
    assert mesh.springs(even) == pytest.approx(mesh.joint.springs)
    slope = (1.01 * mesh.springs(1.01 * even) - 0.99 * mesh.springs(0.99 * even)) / 0.02
    middle = np.abs(mesh.points.places - np.mean(mesh.pair.path)).argmin()
    assert mesh.tangent_springs(even)[middle] == pytest.approx(slope[middle], rel=1e-3)
    forces, moments = resultants(mesh.joint.actions[RING], model.sector)
    on_path = mesh.points.gaps == 0
    assert (forces[:, :2] @ [1, 1j])[on_path] == pytest.approx(np.exp(1j * math.radians(90 + 69)), abs=0.01)
    assert moments[:, 2] == pytest.approx(gear.base_radius, rel=2e-3)


def test_a_planets_tilt_is_about_its_middle_and_a_hollow_pin_has_its_bore():
    box = load(STAGE | {"pins": {"diameter": 16, "bore_diameter": 7}}).box
    assert volume(Carriage(box, 0.6, flat=True)._pin_sector(-5, 30)) == pytest.approx([3.5, 8, -5, 30])
    model = GearboxModel(box, "plane-strain", 0.6, [0.2])
    tilted = replace(box.errors, tangential_tilt=np.full(3, 0.02))
    shifted = replace(box.errors, tangential=np.full(3, -0.01))  # a flat stage is its front face
    found, expected = (model.gaps(model.positions[0], own)["sun mesh 1"] for own in (tilted, shifted))
    assert found == pytest.approx(expected)


def test_an_elastic_hub_meets_the_ring_flank_to_flank():
    holding, ring = holding_of({"hub": {}, "backlash": 0.01})
    actions, sectors = holding.joints["spline"].actions, {RING: ring.sector, "hub": holding.mates["hub"].sector}
    on_ring, on_hub = (np.hstack(resultants(actions[name], sector)) for name, sector in sectors.items())
    assert on_ring[:, :3] == pytest.approx(-on_hub[:, :3], abs=0.01)
    assert on_ring[:, 3:] == pytest.approx(-on_hub[:, 3:], abs=0.5)


def test_decks_hub_is_thinner_by_the_backlash_and_its_crowning():
    study = load(RING_GEAR | {"model": {"theory": "plane-stress"}, "contact": {"hub": {}}})
    model, (spline,) = ring_model(study.loading, study.material, study.theory, 0.5), study.contact.holders
    loose = replace(spline, backlash=0.2, form=FlankForm(crowning=0.15))

    def flank_angles(own):
        mesh = deck._hub_sector(model, own, 0.5).mesh
        flanks = (mesh.points[mesh.nodes(name)] @ [1, 1j] for name in ("back_flank", "flank"))
        return np.array([np.interp(100, np.sort(abs(one)), np.angle(one)[abs(one).argsort()]) for one in flanks])

    opened = (flank_angles(spline) - flank_angles(loose)) * study.loading.gear.base_radius
    assert opened == pytest.approx([0, 0.2 + 2 * 0.15 / 3], abs=0.01)


def test_a_region_on_a_cylinder_takes_its_chords_wherever_the_mesh_lies_along_the_axis():
    def tube(unit):
        return np.column_stack([polar(10 + 2 * unit[:, 0], 1.2 * unit[:, 1]), 500 + 3 * unit[:, 2]])

    mesh = block_mesh("hexahedron27", [1, 2, 1], tube)
    inside = np.zeros(len(mesh.points), bool)
    inside[np.concatenate([nodes[:, :4].ravel() for nodes, _, _ in mesh.boundary.values()])] = True
    (sides,) = solid._chord_sides(mesh, inside).values()
    assert len(sides) == 6  # all but the four on the end faces
    assert np.ptp(mesh.points[sides, 2], axis=1) == pytest.approx(3)
