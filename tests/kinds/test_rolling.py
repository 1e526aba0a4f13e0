"""The `rolling` kind: the stress cycle under passing planets, and the damage of a duty."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
import rainflow

from analytic.strength import SNLine
from fem_check import InputError, verify
from fem_check.case import catalogue
from fem_check.fe.core.stress import principal
from fem_check.kinds.rolling.case import DutySection, RollingCase
from fem_check.kinds.rolling.duty import Duty
from fem_check.kinds.rolling.ladder import beam_histories
from fem_check.kinds.rolling.miner import Block, closed_cycles, damage_at, worst_damage
from fem_check.kinds.rolling.solved import _one_third_rule, headline
from fem_check.kinds.rolling.study import STUDY
from fem_check.models.ring.measures import FILLET_POINTS
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.readout import FieldReader
from fem_check.models.ring.rolled import RolledRing
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load
from meshes.generate.outline import polar

BUILT_IN = catalogue.built_in("rolling-contact")
SOLID = {key: value for key, value in BUILT_IN.items() if key not in ("expect", "duty")}
FLAT = SOLID | {"model": {"theory": "plane-stress"}}
HELICAL = SOLID | {
    "ring": {
        "teeth": 40,
        "module": 3,
        "helix_angle": 15,
        "profile_shift": -0.5,
        "outer_diameter": 156,
        "face_width": 24,
    },
    "planets": {"count": 3, "tangential_force": 4000, "shares": [1.2, 1, 0.8]},
    "spline": {},
}
LINE = SNLine(knee_strength=100, knee_cycles=1e6, slope=3, tensile_strength=1000)


def test_the_complete_ring_has_the_rolling_cycle_that_the_paper_misses(built_in):
    study = load(built_in("rolling", model={"theory": "plane-stress"}, planets={"count": 5}, check=None))
    findings = study.run(Refinement("draft"), 0.1)
    beam = beam_histories(study.loading, study.material, study._planet_loads(study.advances))
    assert np.ptp(beam["inner"]) == pytest.approx(findings.quantities["inner_range"].value, rel=0.02)
    (paper,) = (row for row in findings.references if row.quantity == "inner_range")
    assert paper.if_missed.startswith("Mainly the tangential force")


def test_rolling_visits_both_ends_of_single_contact_and_two_pairs_share_by_thirds(built_in):
    study = load(built_in("rolling", rolling={"positions": 1}, planets={"shares": [1, 1.2, 1]}))
    loading, ratio = study.loading, study.contact_ratio

    def most_teeth_alone(advance):
        loads = loading.rolling_loads(advance, ratio)
        return max(math.hypot(tooth.radial, tooth.tangential) for tooth in loads if tooth.tangential > 0)

    whole = max(most_teeth_alone(advance) for advance in np.arange(20) / 20)
    for end in study.advances[1:]:
        assert most_teeth_alone(end) == pytest.approx(whole)
        assert min(most_teeth_alone(end + step) for step in (-1e-4, 1e-4)) < 0.99 * whole
    assert _one_third_rule(np.array([-0.1, 0, 0.3, 0.8, 1.3, 1.6]), 1.6) == pytest.approx(
        [0, 1 / 3, 0.5, 1, 0.5, 1 / 3]
    )


def test_dutys_table_has_miners_damage_of_each_level_over_all_repeats():
    line, schedule = SNLine(200, 1e6, 5, 1e12), SimpleNamespace(periods=3, repeats=True)
    levels = [{"factor": 1, "revolutions": 1000}, {"torque": 5e5, "revolutions": 7000}]
    section = DutySection.model_validate({"level": levels, "repeats": 4, "knee_cycles": 1e6, "slope": 5})
    loads = section.loads(1e6)
    passages = {
        level: SimpleNamespace(fillets=level * np.array([[300.0], [-300]]), schedule=schedule) for level in loads
    }
    fatigue = Duty(section, loads, 1e6, line, None).fatigue(passages, np.zeros(1))
    damages = 4 * np.array([3000 * 1.5**5, 21000 * 0.75**5]) / 1e6
    assert fatigue.damage == pytest.approx(damages.sum(), rel=1e-3)
    assert [row[0] for row in fatigue.table.rows] == ["1", "2", "Changes"]
    expected = np.column_stack([[1000, 500], damages, damages / damages.sum()])
    assert np.array([(row[1], *row[5:]) for row in fatigue.table.rows[:2]]) == pytest.approx(expected, rel=1e-3)


def rolled(data, loads=(1.0,), density=0.7, steps=2):
    study = STUDY(RollingCase.parse(data))
    model = ring_model(study.loading, study.material, study.case.model.theory, density)
    contact, path = study.solved.contact, study.loading.path_of_contact(study.contact_ratio)
    return RolledRing(model, contact.planets, contact.holders, density, path, steps, loads)


def with_planets(data, **keys):
    return data | {"planets": data["planets"] | keys}


def values(data):
    return {name: quantity.value for name, quantity in verify(data, quality="draft").quantities.items()}


@pytest.mark.parametrize("data", [FLAT, HELICAL], ids=["flat", "helical"])
def test_measures_read_what_the_field_holds(data):
    ring = rolled(data, loads=[-0.6])
    held, model, gear = ring.held, ring.model, ring.model.loading.gear
    position = held.positions[-1][0].shifted(5)
    state = held.solve(held.assembly(position, -1), position, -0.6)
    rim, fillets = ring.stresses(state)
    field = held.field(state)[0]
    reader = FieldReader(model.loading, field, model.stations, model.cut_forces)
    inner = reader.inner_stresses()[0]
    across = 0 if reader.heights is None else reader.heights / gear.face_width - 0.5
    outer = reader.around(polar([gear.seat_radius], reader.cut)).stress[:, 0, :, 1]
    linear = [inner @ (reader.weights * (1 + 6 * way * across)) for way in (0, -1, 1)]
    assert rim == pytest.approx(np.column_stack([*linear, outer @ reader.weights]), abs=0.01)

    # The field also has a stress normal to the free surface, which is mesh error.
    curve, heights = gear.fillet_points(FILLET_POINTS), ring.heights
    turns = model.meshed.centre + model.meshed.twist * (heights - model.meshed.middle)
    places = np.outer(np.concatenate([curve, curve.conj()]), np.exp(1j * turns))
    points = np.stack([places.real, places.imag, heights + 0 * places.real], axis=-1)[..., : model.body.mesh.dim]
    stresses = principal(field.around(points, gear.teeth).stress).reshape(gear.teeth, -1, 3)
    for extreme, which in ((fillets.argmax(), 2), (fillets.argmin(), 0)):
        assert fillets.flat[extreme] == pytest.approx(stresses[..., which].flat[extreme], rel=0.02)


@pytest.mark.parametrize("shares", [None, [1, 1.3, 0.7]])
def test_symmetry_gives_the_history_that_moving_the_planets_does(shares):
    ring = rolled(with_planets(FLAT, shares=shares))
    passage, held = ring.passages()[1.0], ring.held
    times = passage.schedule.times
    assert times[-1] == pytest.approx(64 if shares else 64 / 3, abs=0.4)
    picked = np.random.default_rng(1).choice(len(times), 5)
    study = STUDY(RollingCase.parse(with_planets(FLAT, shares=shares)))
    holders = study.solved.contact.holders
    moved = type(held)(
        ring.model, held.planets, holders, 0.7, advances=times[picked], path=ring.path, measures=ring.measures
    )
    ring.held = moved
    for index, position in zip(picked, moved.positions[1], strict=True):
        fillets = ring.stresses(moved.solve(moved.assembly(position), position))[1]
        assert passage.fillets[index] == pytest.approx(fillets[0], abs=0.01)


def test_a_bolt_behind_every_tooth_gives_every_tooth_the_same_cycle_but_few_bolts_do_not():
    def ranges(count):
        data = with_planets(FLAT, count=16) | {"contact": {"bolts": {"count": count}}}
        return np.ptp(rolled(data, density=0.5, steps=1).passages()[1.0].fillets, axis=0).reshape(64, -1).max(axis=1)

    many, few = ranges(64), ranges(4)
    assert np.ptp(many) < 1e-4 * many.max()
    assert few == pytest.approx(np.roll(few, 16), rel=1e-4)
    assert np.ptp(few) > 0.01 * few.max()


@pytest.mark.parametrize(
    "contact",
    [{}, {"planet": {"teeth": 24}, "hub": {}, "backlash": 0.02}, {"fit": {"outer_diameter": 280, "interference": 0.2}}],
)
def test_a_reversed_torque_mirrors_the_fillets(contact):
    passages = rolled(FLAT | {"contact": contact}, loads=(1.0, -1.0), density=1.0, steps=24).passages()
    forward, back = (passages[load].fillets.reshape(-1, 2, FILLET_POINTS) for load in (1.0, -1.0))
    for extreme in (np.max, np.min):
        assert extreme(back, axis=0)[::-1] == pytest.approx(
            extreme(forward, axis=0), abs=0.015 * float(np.ptp(forward))
        )


def test_a_spline_beside_bolts_does_not_take_a_reversed_torque_before_its_play_is_crossed():
    def spline_force(load):
        held = rolled(FLAT | {"contact": {"bolts": {"count": 32}, "backlash": 0.5}}, loads=[load]).held
        sense = int(load)
        position = held.positions[sense][0]
        return held.solve(held.assembly(position, sense), position, load).forces["spline"].sum()

    assert spline_force(-1.0) < 0.1 * spline_force(1.0)


@pytest.mark.parametrize("shares", [None, [1, 1.3, 0.7]])
def test_soft_beds_and_one_pair_give_back_the_assumed_cycle(shares):
    soft = {"planet_stiffness": 1e-3, "spline_stiffness": 1e-3}
    rolling = FLAT["rolling"] | {"contact_ratio": 1, "positions": 6}
    case = with_planets(FLAT, shares=shares) | {"contact": soft, "rolling": rolling}
    fe = {name: q.value for name, q in verify(case, quality="draft", elements="quadratic").quantities.items()}
    for name in ("inner_range", "outer_range", "fillet_range", "fatigue_safety_factor", "static_safety_factor"):
        assert fe[f"contact_{name}"] == pytest.approx(fe[name], rel=0.01)


def test_a_planet_without_load_leaves_two_passes_a_turn():
    ring = rolled(with_planets(FLAT, shares=[1, 0, 1]))
    passage = ring.passages()[1.0]
    cycles = closed_cycles(passage.fillets[:, np.ptp(passage.fillets, axis=0).argmax()])
    assert (np.diff(cycles) > 0.5 * np.diff(cycles).max()).sum() == 2


def test_soft_teeth_share_equally_and_tip_relief_unloads_a_tip():
    fe = values(FLAT | {"contact": {"planet_stiffness": 1e-3}})
    assert (fe["contact_tip_share"], fe["contact_pair_share"]) == pytest.approx((0.5, 1), abs=1e-3)
    last = []
    for relief in (0, 0.03):
        ring = rolled(FLAT | {"contact": {"planet": {"teeth": 24, "tip_relief": relief}}})
        pairs = ring.passages()[1.0].pairs
        last.append(pairs[np.abs(pairs[:, 0] - ring.path[1]).argmin(), 1])
    assert last[0] > 0.2
    assert last[1] < 0.01


def test_helical_teeth_with_unequal_planets_and_contact_leave_the_assumed_cycle_alone():
    case = HELICAL | {"rolling": {"contact_ratio": 1.4, "positions": 1}}
    solved, alone = values(case), values({key: value for key, value in case.items() if key != "contact"})
    assert alone == {name: solved[name] for name in alone}
    assert 0.5 < solved["contact_pair_share"] < 1


@pytest.mark.parametrize(
    ("data", "linear"),
    [(FLAT, True), (FLAT | {"contact": {"backlash": 0.01}}, False), (SOLID | {"contact": {"crowning": 0.01}}, False)],
    ids=["no gaps", "backlash", "crowning"],
)
def test_levels_scale_only_without_gaps(data, linear):
    passages = rolled(data, loads=(1.0, 0.2), density=0.5).passages()
    scaled, solved = 0.2 * np.ptp(passages[1.0].fillets, axis=0).max(), np.ptp(passages[0.2].fillets, axis=0).max()
    assert solved == pytest.approx(scaled, rel=1e-5) if linear else solved > 1.05 * scaled


def test_sn_line_by_hand():
    assert LINE.damage(-200, 200) == pytest.approx(8e-6)
    assert LINE.damage(100, 900) == pytest.approx(512e-6)  # 400 / (1 - 500 / 1000) = 800
    assert LINE.damage(-500, -100) == pytest.approx(8e-6)
    assert LINE.damage(990, 1000) == 1
    bent = SNLine(100, 1e6, 3, 1000, second_slope=5, endurance_limit=30)
    assert bent.damage([-200, -50, -29], [200, 50, 29]) == pytest.approx([8e-6, 1e-6 / 32, 0])


def test_miners_sum_by_hand():
    forward, back = np.array([[0.0], [400], [100], [300]]), np.array([[0.0], [-400]])
    found = damage_at(0, [Block(forward, 10), Block(back, 5)], LINE)
    # Goodman makes 250 of 0..400 and 125 of 100..300. One widest cycle of each level goes into -400..400.
    assert found.levels == pytest.approx([(9 * 2.5**3 + 10 * 1.25**3) * 1e-6, 4 * 2**3 * 1e-6])
    assert found.changes == pytest.approx(4**3 * 1e-6)


def test_equal_peaks_count_as_whole_cycles():
    assert closed_cycles(np.array([5.0, 0, 5, 1, 5, 0])).tolist() == [[1, 5], [0, 5], [0, 5]]
    assert closed_cycles(np.array([2.0, 2])).tolist() == [[2, 2]]


@pytest.mark.parametrize("seed", range(5))
def test_blocks_count_as_the_whole_history_does_and_no_worse_point_is_skipped(seed):
    random = np.random.default_rng(seed)
    blocks = [Block(random.normal(random.normal(0, 60), 80, (12, 40)), int(random.integers(30, 60))) for _ in range(4)]
    worst = worst_damage(blocks, LINE)
    assert worst.total == max(damage_at(point, blocks, LINE).total for point in range(40))
    whole = np.tile(np.concatenate([np.tile(stresses[:, worst.point], periods) for stresses, periods in blocks]), 10)
    sizes, means, counts = np.array(list(rainflow.extract_cycles(whole)))[:, :3].T
    assert 10 * worst.total == pytest.approx(counts @ LINE.damage(means - sizes / 2, means + sizes / 2), rel=0.01)


def test_a_steady_duty_at_the_goodman_limit_lasts_the_knees_cycles():
    """With so steep a line only the widest cycle counts, which each of the three planets brings once a turn."""
    factor = values(FLAT)["contact_fatigue_safety_factor"]
    duty = {"knee_cycles": 6e6, "slope": 30, "repeats": 4, "level": [{"factor": factor, "revolutions": 5e5}]}
    result = verify(FLAT | {"duty": duty}, quality="draft")
    assert result.quantities["duty_damage"].value == pytest.approx(1, rel=1e-3)
    assert "The life is 4 repeats" in next(table.note for table in result.tables if table.id == "duty")
    assert f"{factor:.2f}" in headline(result.quantities)[1]


def test_built_in_case():
    result = verify("rolling-contact", quality="draft")
    assert result.as_expected
    rows = next(table.rows for table in result.tables if table.id == "duty")
    assert sum(row[5] for row in rows) == pytest.approx(result.quantities["duty_damage"].value)
    assert rows[2][1] == pytest.approx(-3000)
    assert rows[3][3:5] == pytest.approx((0, 0), abs=0.1)


def test_an_elastic_planet_gives_the_contact_ratio():
    elastic = FLAT | {"contact": {"planet": {"teeth": 24}}}
    study = STUDY(RollingCase.parse({key: value for key, value in elastic.items() if key != "rolling"}))
    assert study.contact_ratio == pytest.approx(study.solved.contact.planets.pair.contact_ratio)
    assert not study.warnings
    assert "but the planet" in STUDY(RollingCase.parse(elastic | {"rolling": {"contact_ratio": 1.05}})).warnings[0]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"contact": None}, "duty"),
        ({"rolling": {"tensile_strength": 750, "fatigue_strength": 300}}, "rolling.contact_ratio"),
        ({"rolling": {"contact_ratio": 1.4, "fatigue_strength": 300}}, "rolling.tensile_strength"),
        ({"rolling": {"contact_ratio": 1.4, "tensile_strength": 750}}, "duty.knee_strength"),
        ({"duty": BUILT_IN["duty"] | {"level": []}}, "duty.level"),
        ({"duty": BUILT_IN["duty"] | {"level": [{"revolutions": 1}]}}, "duty.level[1].torque"),
        ({"duty": BUILT_IN["duty"] | {"second_slope": 2}}, "duty.second_slope"),
        ({"duty": BUILT_IN["duty"] | {"endurance_limit": 400}}, "duty.endurance_limit"),
    ],
)
def test_bad_input_names_its_field(change, field):
    with pytest.raises(InputError) as caught:
        STUDY(RollingCase.parse(BUILT_IN | change))
    assert caught.value.field == field
