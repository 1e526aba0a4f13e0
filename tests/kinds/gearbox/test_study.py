"""The `gearbox` kind against equilibrium, energy, geometry and Hertz."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from support.drafts import drafted
from support.gearbox import STEEL, changed, cycle_of, model_of, on_all_flanks, reading_at, stage

from analytic import phasing
from analytic.parts.gears.meshing import touches
from fem_check import InputError, verify
from fem_check.fe.core.energy import energy_by_part
from fem_check.fe.workers import Workers
from fem_check.kinds.gearbox.formulas import GearboxFormulas
from fem_check.models.gear.tooth_contact import solve_with_teeth
from fem_check.models.gearbox import tolerances
from fem_check.models.gearbox.cycle import Grid
from fem_check.models.gearbox.lead_correction import lead_corrections
from fem_check.models.gearbox.reading import PARTS, line_loads, read
from fem_check.workflows.loading import load

FIXED = {"sun": "fixed", "ring": "fixed"}


def solid(**tables):
    return stage(22, 17, 3, False, **tables)


def values(case, positions=None):
    return cycle_of(model_of(case), positions and Grid.even(positions)).values()


HELICAL = solid(gears={"helix_angle": 15}, support={"sun": "splined", "ring": "floating"})


@pytest.fixture(scope="module")
def helical():
    model = model_of(HELICAL)
    return model, model.solved(0.3)


def test_every_body_is_in_equilibrium(helical):
    model, (position, _, state) = helical
    box = model.box
    for name, member in model.members.items():
        if member.body.floats:
            left = member.body.resultant(state.sizes[name])
            assert np.abs(left[:3]).max() < 1e-3 * box.force, name
            assert np.abs(left[3:]).max() < 1e-6 * box.torque, name
    carrier = model.members["carrier"].body.resultant(state.sizes["carrier"])
    assert carrier[5] == pytest.approx(-box.torque * (1 + 56 / 22), rel=3e-3)
    assert model.fields(position, state)[1] < 1e-3


def test_the_torques_work_is_the_strain_energy_of_the_fields(helical):
    model, solved = helical
    position, assembly, state = solved
    reading, integrated = read(model, solved), {}
    for name, placed in model.fields(position, state)[0].items():
        body = model.members[name].body.body
        integrated[name] = energy_by_part(body, placed.field.displacement, lambda x: 0 * x[..., 0].astype(int), 1)
    in_springs, closing = 0.0, 0.0
    for name, joint in assembly.joints.items():
        forces = state.forces[name]
        in_springs += forces @ (position.teeth[name].approach(forces) if "mesh" in name else forces * joint.springs) / 2
        closing += forces @ joint.gaps / 2
    work = model.box.torque * reading.wind_up / 2
    assert sum(integrated.values()) + in_springs + closing == pytest.approx(work, rel=1e-4)
    assert reading.energies.sum() + closing == pytest.approx(work, rel=1e-4)
    assert reading.energies[PARTS.index("carrier")] == pytest.approx(integrated["carrier"], rel=1e-5)


def test_placed_fields_meet_where_the_bodies_touch(helical):
    model, found = helical
    placed = model.fields(found.position, found.state)[0]
    radius, centre = model.box.train.planet.seat_radius, model.box.train.centre_distance
    bore, pin = (
        placed[name].whole().sample(np.array([[centre, offset, 10.0]])).displacement[0, 1]
        for name, offset in (("planet 1", 1.001 * radius), ("pin 1", 0.499 * model.box.carrier.pin_diameter))
    )
    assert bore < 0
    assert bore == pytest.approx(pin, rel=0.05)


def test_the_tangent_stiffness_is_the_slope_of_the_wind_up():
    model = model_of(stage(pins={"clearance": 0.01}, errors={"tangential": [0.004]}, support={"sun": "fixed"}))
    solved = position, assembly, _ = model.solved(0.3)
    gaps, torque = model.gaps(position, model.box.errors), model.box.torque
    more, less = (
        model.wind_up(solve_with_teeth(assembly, [model.drive(share * torque)], position.teeth, gaps=gaps))
        for share in (1.03, 0.97)
    )
    assert read(model, solved).compliance == pytest.approx((more - less) / (0.06 * torque), rel=0.01)


@pytest.fixture(scope="module")
def lightly_loaded():
    """So little bent that the teeth touch only on the path of contact."""
    case = stage(21, 18, load={"tangential_force": 4}, support={"sun": "fixed"}, model={"theory": "plane-stress"})
    return case, cycle_of(model_of(case))


def test_hertz_pressure_is_that_at_the_worse_end_of_single_contact(lightly_loaded):
    cycle = lightly_loaded[1]
    for name, pair in cycle.box.train.meshes.items():
        pinion, wheel = pair.rolls(np.array([pair.path[1] - pair.base_pitch, pair.path[0] + pair.base_pitch]))
        line_load = 4 / math.cos(math.radians(22)) / 20
        hertz = math.sqrt(line_load * max(1 / pinion + pair.wheel.side / wheel) * 200000 / (2 * math.pi))
        meshes = (reading.pressures[name][0] for reading in cycle.rolled.solved)
        alone = [mesh.peaks.max() for mesh in meshes if np.count_nonzero(mesh.peaks) == 1]
        assert max(alone) == pytest.approx(hertz, rel=0.025)


@pytest.mark.parametrize("floating", ["sun", "ring"])
def test_three_planets_round_a_floating_member_share_equally(floating):
    errors = {"tangential": [0.03, -0.01], "radial": [0, 0.05], "thickness": [0, 0, 0.02], "sun_runout": 0.04}
    case = stage(errors=errors, load={"tangential_force": 4}, support=FIXED)  # a corner's force would leave the line
    free = model_of(changed(case, support={floating: "floating"}))
    for advance in (0, 0.3, 7.5, 12.8):
        assert reading_at(free, advance).shares == pytest.approx(1, abs=1e-3)
    assert reading_at(model_of(case)).shares.max() > 1.2


@pytest.mark.parametrize(("sun", "planet", "count"), [(21, 18, 3), (22, 17, 3), (26, 16, 4), (27, 17, 4)])
def test_the_phasing_rule(sun, planet, count):
    model = model_of(stage(sun, planet, count, support={"sun": "fixed"}, pins={"bearing_stiffness": 5e5}))
    readings = [reading_at(model, step / 12) for step in range(12)]
    turns = np.array([reading.wind_up for reading in readings])
    sideways = np.array([reading.shares for reading in readings]) @ np.exp(1j * model.box.pin_angles)
    torsion, force = (np.abs(np.fft.fft(wave))[[1, -1]].max() / 12 for wave in (turns / turns.mean(), sideways))
    excited = phasing.excited(count, sun + 2 * planet)
    assert (torsion > 5e-3, force > 5e-3) == (excited == "rotational", excited == "translational")
    assert min(torsion, force) < 1e-3


@pytest.mark.parametrize("direction", ["forward", "reverse"])
def test_every_mesh_stands_at_the_phase_that_geometry_gives(direction):
    box = load(shifted(direction)).box
    turns, found = box.turns(0.37), {"sun": [], "ring": []}
    for mesh, pair in box.train.meshes.items():
        for index, turn in enumerate(turns.planets):
            both = (turns.sun, turn) if mesh == "sun" else (turn, turns.ring)
            flanks = box.flanks(mesh, index)
            place = touches(pair, flanks, both, np.zeros(1), 0.0).places[:1]
            found[mesh].append((place[0] - pair.path[0]) / pair.base_pitch)
            tooth = flanks[1].tooth_at(pair.rolls(place)[1], np.zeros(1), both[1])
            assert tooth == pytest.approx(np.rint(tooth), abs=1e-9)  # the mate's flank is really there
    expected = phasing.mesh_phases(box.train, found["sun"][0], -box.sense)
    for phases, by_rule in zip(found.values(), expected, strict=True):
        assert np.exp(2j * np.pi * np.array(phases)) == pytest.approx(np.exp(2j * np.pi * by_rule), abs=1e-7)


def shifted(direction):
    case = stage(27, 17, 4, load={"direction": direction})
    shifts = {
        "sun": {"profile_shift": -0.2},
        "planet": {"profile_shift": 0.2, "backlash": 0.1},
        "ring": {"profile_shift": -0.2},
    }
    return case | {name: case[name] | keys for name, keys in shifts.items()}


def test_a_corner_past_the_path_has_the_gap_of_the_outlines():
    box = load(shifted("forward")).box
    pair, checked = box.train.sun_mesh, 0
    for advance in np.arange(10) / 10:
        turns = box.turns(advance)
        found = touches(pair, box.flanks("sun", 0), (turns.sun, turns.planets[0]), np.zeros(1), 0.1)
        for (on_sun, on_planet), gap in zip(found.teeth.T, found.gaps, strict=True):
            sun, planet = (
                gear.flank(gear.rolls(1500)).conj() * np.exp(1j * (turn + tooth * gear.pitch_angle))
                for gear, turn, tooth in ((pair.pinion, turns.sun, on_sun), (pair.wheel, turns.planets[0], on_planet))
            )
            nearest = np.abs(sun[:, None] - planet - pair.centre_distance).min()
            assert nearest == pytest.approx(gap, abs=2.5e-3)
            checked += gap > 0.01
    assert checked > 1


@pytest.mark.slow
def test_a_long_tip_relief_leaves_the_least_transmission_error_at_its_design_load():
    """Each tip is relieved by what one pair gives under the design load, which an unrelieved stage tells."""
    in_phase = stage(21, 18, support={"sun": "fixed"})
    box = load(in_phase).box
    reliefs = {}
    for name, pair in box.train.meshes.items():
        tables = {"pinion": {"teeth": pair.pinion.teeth}, "wheel": {"teeth": pair.wheel.teeth}}
        tables["wheel"] |= {"outer_diameter": pair.wheel.body_diameter} if name == "ring" else {}
        tables |= {"kind": "spur-pair", "material": STEEL, "gears": in_phase["gears"], "load": in_phase["load"]}
        reliefs[name] = box.force / 20 / drafted(tables, brief=True).fe["single_stiffness"] / 1e3
    relieved = changed(in_phase, flanks=on_all_flanks(tip_relief=np.mean(list(reliefs.values()))))
    errors = {
        factor: values(changed(relieved, load={"tangential_force": 4000 * factor}), 16)["transmission_error_range"]
        for factor in (0.4, 0.7, 1, 1.3, 1.8)
    }
    assert min(errors, key=errors.get) == 1
    assert errors[1] < 0.3 * values(in_phase, 16)["transmission_error_range"]


@pytest.mark.slow
def test_a_reversed_stage_is_the_mirror_image():
    errors = np.array([0.01, -0.004, 0.0])
    forward, reverse = (
        model_of(
            HELICAL
            | {
                "gears": HELICAL["gears"] | {"hand": hand},
                "load": {"torque": 3e5, "direction": way},
                "support": {"sun": "fixed"},
                "errors": {"tangential": offsets.tolist(), "tangential_tilt": offsets.tolist()},
            },
            0.7,
        )
        for hand, way, offsets in (("right", "forward", errors), ("left", "reverse", -errors[[0, 2, 1]]))
    )
    one, other = reading_at(forward), reading_at(reverse)
    assert one.shares[0] > 1.05
    assert other.line_loads[[0, 2, 1]] == pytest.approx(one.line_loads, rel=1e-3, abs=0.1)
    for name, peaks in one.peaks.items():
        assert other.peaks[name][[0, 2, 1]] == pytest.approx(peaks, rel=1e-3), name


def test_soft_bearings_set_the_stiffness_and_the_sharing():
    case = stage(26, 16, 4, pins={"bearing_stiffness": 2e5}, errors={"tangential": [0.002]})
    fe = values(case | {"material": {"youngs_modulus": "2e9 MPa", "poissons_ratio": 0.3}, "support": FIXED}, 6)
    assert fe["torsional_stiffness"] == pytest.approx(4 * 2e5 * (32.5 / 2) ** 2 / 1e6, rel=0.01)
    assert fe["load_factor"] == pytest.approx(1 + 0.75 * 200 * 2.0 / 8000, abs=1e-3)
    assert fe["energy_share_bearings"] > 99


def test_errors_open_the_meshes_as_geometry_says():
    model, sine, cosine = model_of(solid(), 0.6), math.sin(math.radians(22)), math.cos(math.radians(22))
    position, none = model.position(0.3), model.box.errors

    def inside_the_path(name):
        places, (start, end) = position.teeth[name].points.places, position.teeth[name].mesh.pair.path
        return (places > start + 0.5) & (places < end - 0.5)

    on_path, heights = inside_the_path("ring mesh 2"), position.teeth["ring mesh 2"].spans.mean(axis=1) / 20 - 0.5
    assert on_path.any()
    expected = {
        "tangential": -cosine,
        "radial": -sine,
        "thickness": -0.5,
        "tangential_tilt": -cosine * heights[on_path],
        "radial_tilt": -sine * heights[on_path],
    }
    for name, gap in expected.items():
        opened = model.gaps(position, replace(none, **{name: np.array([0, 1.0, 0])}))
        assert opened["ring mesh 2"][on_path] == pytest.approx(gap, abs=1e-3), name
        assert not opened["ring mesh 1"].any()
    moved = model.gaps(position, replace(none, sun_eccentricity=np.exp(-1j * position.turns.sun)))  # toward planet 1
    assert moved["sun mesh 1"][inside_the_path("sun mesh 1")] == pytest.approx(-sine, abs=1e-3)


@pytest.mark.slow
def test_the_offered_slope_and_crowning_even_the_load():
    def found(flanks):
        model = model_of(solid(gears={"face_width": 32}, flanks=flanks), 0.7)
        return cycle_of(model, Grid.even(6)).values(), lead_corrections(model, [0, 1 / 6])[0]

    before, offered = found({"ring": {"helix_slope": 0.004}})
    flanks = {
        mesh: {"helix_slope": given + slope, "crowning": max(crowning, 0)}
        for mesh, given, (slope, crowning) in zip(("sun", "ring"), (0, 0.004), offered.tolist(), strict=True)
    }
    after, left = found(flanks)
    assert before["ring_face_load_factor"] > 1.3
    assert max(after["sun_face_load_factor"], after["ring_face_load_factor"]) < 1.07
    assert abs(left[1, 0]) < 0.05 * abs(offered[1, 0])


def test_the_95th_percentile_is_that_of_springs_with_normal_errors():
    case = stage(26, 16, 4, pins={"bearing_stiffness": 200}, load={"tangential_force": 4}, support=FIXED)
    samples = load(case | {"tolerances": {"tangential": 0.003, "samples": 300, "seed": 4}}).case.tolerances.drawn(4)
    with Workers(model_of(case)) as workers:
        factors = tolerances.sample(workers, samples, Grid.even(1).phases).factors
    offsets = np.array([errors.tangential for errors in samples])
    overloads = (offsets - offsets.mean(axis=1, keepdims=True)).max(axis=1) * 200 / 8
    assert factors - 1 == pytest.approx(overloads, abs=1e-3)
    errors = np.random.default_rng(0).normal(size=(200_000, 4))
    expected = np.quantile((errors - errors.mean(axis=1, keepdims=True)).max(axis=1), 0.95) * 200 / 8000
    value, error = tolerances.percentile_95(factors)
    assert value - 1 == pytest.approx(expected, abs=error)
    assert error < 0.15 * expected


def test_root_stress_is_that_of_a_lone_gear_under_a_light_load(lightly_loaded):
    case, cycle = lightly_loaded
    lone = verify(case, as_kind="root-stress", quality="draft").quantities
    for gear in ("sun", "ring"):
        assert cycle.values()[f"{gear}_root_stress"] == pytest.approx(lone[f"{gear}_held"].value, rel=0.08)


def test_a_stage_file_is_taken_as_it_is(built_in):
    study = load(built_in("nrel-stage"), as_kind="gearbox")
    assert study.box.errors.tangential == pytest.approx([0.05, 0, 0])
    assert not [warning for warning in study.warnings if "energy model" not in warning]
    assert load(built_in("five-planets") | {"kind": "gearbox"}).box.bearing.stiffness == 8e5
    back = load(stage(flanks={"sun": {"tip_relief": 0.01}}), as_kind="stage")
    assert any("flanks.sun.tip_relief" in warning for warning in back.warnings)
    assert any("wrap_angle is not used" in warning for warning in load(stage(pins={"wrap_angle": 30})).warnings)


@pytest.mark.parametrize(
    ("tables", "field"),
    [
        ({"gears": {"helix_angle": 10}}, "model.dimensions"),
        ({"gears": {"hand": "left"}}, "gears.hand"),
        ({"pins": {"bearing_rows": 1}}, "pins.bearing_rows"),
        ({"pins": {"bearing_stiffness": 1e5, "row_width": 12}}, "pins.row_width"),
        ({"pins": {"bearing_stiffness": 1e5, "row_spacing": 19}}, "pins.row_spacing"),
        ({"pins": {"fitted": True, "seat_clearance": 0.01}}, "pins.seat_clearance"),
        ({"errors": {"thickness": [0, 0, 0, 0.01]}}, "errors.thickness"),
        ({"flanks": {"sun": {"relief_length": 2}}}, "flanks.sun.relief_length"),
        ({"ring_support": {}}, "ring_support.face_width"),
        ({"ring_support": {"face_width": 30, "spline_span": [10, 30]}}, "ring_support.spline_span"),
        ({"ring_support": {"lugs": {"count": 6}}, "support": {"ring": "floating"}}, "support.ring"),
    ],
)
def test_what_cannot_be_built_is_refused_by_name(tables, field):
    with pytest.raises(InputError) as caught:
        load(stage(**tables))
    assert caught.value.field == field


@pytest.mark.slow
def test_a_runout_does_not_pass_for_harmonics_of_the_mesh():
    true, running_out = (values(stage(errors={"sun_runout": runout}, support=FIXED), 8) for runout in (0, 0.004))
    assert running_out["load_factor"] > true["load_factor"] + 0.02
    assert running_out["transmission_error_range"] == pytest.approx(true["transmission_error_range"], rel=0.15)


@pytest.mark.parametrize(("hand", "direction"), [("left", "forward"), ("left", "reverse")])
def test_a_soft_bearing_lets_a_helical_planet_tip_as_its_couple_says(hand, direction):
    tables = {"gears": {"helix_angle": 10, "hand": hand}, "pins": {"bearing_stiffness": 2e4}}
    model = model_of(solid(load={"tangential_force": 400, "direction": direction}, **tables), 0.7)
    position, _, state = model.solved(0.3)
    # Where the loads shift across the face, their radial parts take some of the couple.
    loads = line_loads(model, position, state.forces)[0]
    moments = (loads[0] - loads[1]) * np.diff(model.spans)[:, 0] * (model.spans.mean(axis=1) - 10)
    relief = math.sin(model.box.train.sun_mesh.working_angle) * moments.sum()
    tipping, rows = GearboxFormulas(model.box, False).tipping, np.array(model.box.bearing.rows)
    stiffness = 2e4 * np.mean((np.linspace(*rows[0], 1001) - 10) ** 2)
    about_x, about_y = state.motions["planet 1"][3:5]
    outward = (complex(about_y, -about_x) * np.exp(1j * position.turns.planets[0])).real * 20
    assert outward == pytest.approx(tipping + 20 * relief / stiffness, abs=0.15 * abs(tipping))
    assert outward * tipping > 0


@pytest.mark.slow
def test_the_headline_says_what_giving_that_clearance_does():
    case = stage(pins={"diameter": 16})
    tight = verify(case, quality="draft")
    loose = values(changed(case, pins={"clearance": 0.008}))
    change = loose["torsional_stiffness"] / tight.quantities["torsional_stiffness"].value - 1
    told = re.search(r"8 µm would move the stiffness by (\S+)%", tight.headline[-1])
    assert change < -0.01
    assert float(told[1]) / 100 == pytest.approx(change, rel=0.1)  # it is judged from a few positions
