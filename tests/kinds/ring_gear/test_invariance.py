"""The symmetries of a ring in contact, over random sets of its keys; and that every key moves some figure."""

import json
import math
from functools import cache

import numpy as np
import pytest

from fem_check.case.schema import inner_tables
from fem_check.case.tables.ring_contact import ContactSection
from fem_check.fe.contact.condensed_body import AXIAL, SPIN
from fem_check.kinds.ring_gear import solved
from fem_check.models.gear.meshed_gear import slices
from fem_check.models.ring import held as held_module
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.model import ring_model
from fem_check.workflows.loading import load

RING = {"teeth": 36, "module": 2, "profile_shift": -0.5, "outer_diameter": 90, "face_width": 10}
STEEL = {"youngs_modulus": 200000, "poissons_ratio": 0.3}
PLANETS = {"count": 3, "working_pressure_angle": 23, "tangential_force": 2500}
NEEDS = {
    "planet": {"planet.teeth": 18, "planet.tip_relief": 0.004},
    "hub": {"hub.bore_diameter": 50},
    "lugs": {"lugs.count": 5},
    "bolts": {"bolts.count": 5},
    "fit": {"fit.outer_diameter": 110, "fit.interference": 0.05},
    "flange": {"flange.outer_diameter": 120, "flange.thickness": 3},
    "shell": {"shell.length": 20, "shell.thickness": 2},
}
NEEDS["fit"] |= {f"fit.material.{key}": value for key, value in STEEL.items()}
SIZE, GAP, BED, SPRING, MODULUS, PLAIN = (1, 0, 0), (1, 0, 1), (0, 1, 0), (1, 1, 0), (0, 1, 0), (0, 0, 0)
"""The powers of size, modulus and strain by which a key scales."""
KEYS = {
    "planet_stiffness": (9, BED),
    "lead_mismatch": (0.01, GAP),
    "crowning": (0.005, GAP),
    "planet.teeth": (19, PLAIN),
    "planet.profile_shift": (0.25, PLAIN),
    "planet.backlash": (0.1, SIZE),
    "planet.tip_diameter": (40.8, SIZE),
    "planet.root_diameter": (32.0, SIZE),
    "planet.cutter_teeth": (30, PLAIN),
    "planet.cutter_shift": (0.1, PLAIN),
    "planet.cutter_tip_radius": (0.4, SIZE),
    "planet.fillet_radius": (0.5, SIZE),
    "planet.bore_diameter": (12, SIZE),
    "planet.tip_relief": (0.008, GAP),
    "planet.relief_length": (1.0, SIZE),
    "spline_stiffness": (9, BED),
    "backlash": (0.001, GAP),
    "spline_mismatch": (0.004, GAP),
    "spline_crowning": (0.003, GAP),
    "hub.bore_diameter": (58, SIZE),
    "lugs.count": (7, PLAIN),
    "lugs.width": (6, SIZE),
    "lugs.height": (2, SIZE),
    "lugs.pressure_angle": (20, PLAIN),
    "lugs.span": ([2, 7], SIZE),
    "lugs.stiffness": (90, BED),
    "lugs.backlash": (0, GAP),
    "lugs.first_angle": (17, PLAIN),
    "bolts.count": (7, PLAIN),
    "bolts.circle_diameter": (85.5, SIZE),
    "bolts.diameter": (1.5, SIZE),
    "bolts.span": ([2, 7], SIZE),
    "bolts.stiffness": (4e5, SPRING),
    "bolts.axial_stiffness": (4e5, SPRING),
    "bolts.first_angle": (23, PLAIN),
    "fit.outer_diameter": (100, SIZE),
    "fit.interference": (0.08, GAP),
    "fit.friction": (0.001, PLAIN),
    "fit.span": ([0, 7], SIZE),
    "fit.length": (10, SIZE),
    "fit.material.youngs_modulus": (90000, MODULUS),
    "fit.material.poissons_ratio": (0.2, PLAIN),
    "fit.material.density": (7e-9, PLAIN),
    "fit.material.yield_strength": (300, PLAIN),
    "flange.outer_diameter": (105, SIZE),
    "flange.thickness": (2, SIZE),
    "flange.side": ("front", PLAIN),
    "shell.length": (10, SIZE),
    "shell.thickness": (1, SIZE),
    "shell.side": ("front", PLAIN),
}
"""Every key of [contact], with a value that is not its default, and how it scales."""
UNEVEN = {"lead_mismatch": 0.01}
SHOWN_BY = {"lugs.backlash": {"lugs.count": 24, "lugs.stiffness": 500}, "bolts.axial_stiffness": UNEVEN}
SHOWN_BY |= {"flange.side": UNEVEN, "shell.side": UNEVEN}
"""What else a key needs in order to act."""
ONLY_3D = ("flange", "shell", "fit.length")
CLASHES = {
    "planet_stiffness": "planet.",
    "spline_stiffness": "hub.",
    "planet.fillet_radius": "planet.cutter",
    "planet.teeth": ("planet.tip_diameter", "planet.root_diameter", "planet.profile_shift"),
}
ANYWHERE = ("peak", "peak_mean", "min_mean", "amplitude", "factor", "force", "needed")


def case(keys, flat=True, **tables):
    contact = {}
    for key, value in keys.items():
        *path, name = key.split(".")
        table = contact
        for step in path:
            table = table.setdefault(step, {})
        table[name] = value
    model = {"theory": "plane-stress" if flat else "3d"}
    usual = {"kind": "ring-gear", "material": STEEL, "ring": RING, "planets": PLANETS, "model": model}
    return usual | {"contact": contact} | tables


def held(data, density=0.85, **options):
    study = load(data)
    model = ring_model(study.loading, study.material, study.theory, 0.7 if study.theory != "3d" else 0.3)
    return HeldRing(model, study.contact.planets, study.contact.holders, density, **options)


@cache
def _figures(text):
    # This position has a pair near an elastic planet's tip, where its relief acts.
    data = json.loads(text)
    return solved.solve(held(data, advances=[-0.45 * ("planet" in data["contact"])])).values


def figures(data, only=("",)):
    return {name: value for name, value in _figures(json.dumps(data)).items() if name.endswith(only)}


def drawn(seed, flat=True):
    """Random supports, perhaps an elastic planet, and about half of the keys that go with them."""
    random = np.random.default_rng(seed)
    supports = [name for name in NEEDS if name != "planet" and not (flat and name in ONLY_3D)]
    tables = {supports[seed % len(supports)], str(random.choice(supports)), *["planet"] * (seed // 2 % 2)}
    keys = {key: value for table in sorted(tables) for key, value in NEEDS[table].items()}
    for key, (value, _) in KEYS.items():
        fits = ("." not in key or key.split(".")[0] in tables) and not (flat and key.startswith(ONLY_3D))
        if fits and random.random() < 0.5:
            keys[key] = value
    for key, others in CLASHES.items():
        if key in keys and any(other.startswith(others) for other in keys):
            del keys[key]
    return keys | ({"planet.teeth": keys.get("planet.teeth", 18)} if "planet" in tables else {}), random


def test_every_key_of_the_tables_has_joined_these_tests():
    def keys_of(table):
        for name, field in table.fields_by_key().items():
            inner = inner_tables(field)
            yield from (f"{name}.{key}" for key in keys_of(inner[0])) if inner else [name]

    assert set(keys_of(ContactSection)) == set(KEYS)


@pytest.mark.parametrize("key", KEYS)
def test_a_key_moves_some_figure_unless_a_warning_names_it(key):
    base = NEEDS.get(key.split(".")[0], {}) | SHOWN_BY.get(key, {})
    changed = base | {key: KEYS[key][0]}
    for flat in (False,) if key.startswith(ONLY_3D) else (True, False):
        before, after = (figures(case(keys, flat)) for keys in (base, changed))
        warnings = [warning for warning in load(case(changed, flat)).warnings if f"contact.{key}" in warning]
        if key == "fit.friction":
            assert KEYS[key][0] < after["fit_friction_needed"]  # which brings the warning of slip
            return
        assert (after == pytest.approx(before, rel=1e-6, abs=1e-9)) == bool(warnings)
        if not any("in 2D" in warning for warning in warnings):
            return


@pytest.mark.parametrize("seed", range(4))
def test_renumbering_the_planets_and_turning_the_support_by_its_pitch_move_nothing(seed):
    keys, random = drawn(seed)
    shares, turned = random.uniform(0.8, 1.2, 3), dict(keys)
    for table in ("lugs", "bolts"):
        if count := keys.get(f"{table}.count"):
            turned[f"{table}.first_angle"] = keys.get(f"{table}.first_angle", 0) + 120 - 360 / count
    first = figures(case(keys, planets=PLANETS | {"shares": shares.tolist()}), ANYWHERE)
    second = figures(case(turned, planets=PLANETS | {"shares": np.roll(shares, 1).tolist()}), ANYWHERE)
    assert second == pytest.approx(first, rel=1e-4)


@pytest.mark.parametrize("seed", [4, 5])
def test_the_mirror_image_in_the_mid_plane_has_the_same_figures(seed):
    keys = {key: value for key, value in drawn(seed, flat=False)[0].items() if key != "fit.length"}
    image = dict(keys)
    for key, value in keys.items():
        if key.endswith("mismatch"):
            image[key] = -value
        elif key.endswith("span"):
            image[key] = [10 - value[1], 10 - value[0]]
        elif (table := key.split(".")[0]) in ("flange", "shell"):
            image[f"{table}.side"] = "back" if f"{table}.side" in keys else "front"
    assert figures(case(image, False), ANYWHERE) == pytest.approx(figures(case(keys, False), ANYWHERE), rel=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_figures_scale_with_size_modulus_and_load(seed):
    flat = seed < 4
    keys, random = drawn(seed, flat)
    elastic = "planet.teeth" in keys
    beds = {"planet_stiffness": not elastic, "lugs.stiffness": "lugs.count" in keys}
    beds["spline_stiffness"] = load(case(keys, flat)).case.contact.has_spline and "hub.bore_diameter" not in keys
    keys = {key: 20 for key, wanted in beds.items() if wanted} | keys
    size, modulus, strain = factors = 2, random.uniform(0.5, 2), 1 if elastic else random.uniform(0.3, 3)  # Hertz
    scaled = {
        key: value if KEYS[key][1] == PLAIN else (np.array(value) * np.prod(np.power(factors, KEYS[key][1]))).tolist()
        for key, value in keys.items()
    }
    tables = {
        "material": STEEL | {"youngs_modulus": modulus * STEEL["youngs_modulus"]},
        "ring": RING | {key: size * RING[key] for key in ("module", "outer_diameter", "face_width")},
        "planets": PLANETS | {"tangential_force": size**2 * modulus * strain * PLANETS["tangential_force"]},
    }
    stress = modulus * strain
    by_word = {"hoop": stress, "stress": stress, "radial": size * strain, "force": size**2 * stress}
    expected = {
        name: value * next((factor for word, factor in by_word.items() if word in name), 1)
        for name, value in figures(case(keys, flat), ANYWHERE).items()
    }
    assert figures(case(scaled, flat, **tables), ANYWHERE) == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("seed", [3])
def test_twice_the_reach_moves_nothing_under_an_overload_and_twice_the_patches_little(seed, monkeypatch):
    data = case(drawn(seed)[0])

    def line_loads(density=1.0):
        ring = held(data, density, advances=np.arange(4) / 4, heaviest=6)
        states = [ring.solve(ring.assembly(position), position, 6) for position in ring.positions[1]]
        return np.array([np.sort(np.append(state.forces["mesh 1"], [0] * 3))[-3:] for state in states])

    usual = line_loads()
    assert line_loads(2.0) == pytest.approx(usual, abs=0.02 * usual.max())
    monkeypatch.setattr(held_module, "REACH", 2 * held_module.REACH)
    assert line_loads() == pytest.approx(usual, abs=1e-3 * usual.max())


RIGID = {"youngs_modulus": "2e10 MPa", "poissons_ratio": 0.3}


def test_a_rigid_ring_turns_by_the_give_of_its_supports():
    def spin(keys, **tables):
        ring = held(case(keys, material=RIGID, **tables))
        return ring.solved().motions["ring"][SPIN] / ring.loading.torque

    base_radius, lean = 36 * math.cos(math.radians(20)), math.cos(math.radians(20))
    assert spin({"spline_stiffness": 9}, spline={"span": [3, 7]}) == pytest.approx(
        1 / (36 * 36e3 * base_radius**2), 2e-3
    )
    lugs = {"lugs.count": 6, "lugs.stiffness": 9, "lugs.span": [2, 7], "lugs.height": 4, "lugs.pressure_angle": 20}
    assert spin(lugs) == pytest.approx(1 / (6 * 45e3 * (47 * lean) ** 2), rel=2e-3)
    bolts = {"bolts.count": 7, "bolts.circle_diameter": 86}
    assert spin(bolts | {"bolts.stiffness": 1e5}) == pytest.approx(1 / (7e5 * 43**2), rel=2e-3)


def test_a_rigid_helical_ring_sinks_on_its_bolts_by_its_thrust():
    bolts = {"bolts.count": 6, "bolts.stiffness": 1e5, "bolts.axial_stiffness": 3e4}
    ring = held(case(bolts, False, material=RIGID, ring=RING | {"helix_angle": 10}))
    thrust = ring.loading.torque * ring.loading.gear.twist_rate
    assert abs(ring.solved().motions["ring"][AXIAL]) == pytest.approx(thrust / 18e4, rel=2e-3)


def test_the_splines_gaps_are_its_mismatch_crowning_and_backlash():
    keys = {"spline_mismatch": 0.004, "spline_crowning": 0.003, "backlash": 0.02}
    drive, coast = held(case(keys, False), 4).holding.joints["spline"].gaps.reshape(36, 2, -1)[0]
    assert coast - drive == pytest.approx(0.02)
    from_middle = slices((-1, 1), len(drive)).mean(axis=1)
    assert drive == pytest.approx(0.002 * from_middle + 0.003 * from_middle**2, abs=3e-5)  # a gap is a band's mean
