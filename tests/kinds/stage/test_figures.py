"""The figures of the `stage` kind in absolute terms, by levers and by springs in series."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support.drafts import E, told
from support.train import BASE, COSINE, FORCE, SPLINE, TRAIN, gearbox

from analytic.carriers import carrier_book, carrier_energy
from analytic.carriers import pin as pin_formulas
from analytic.stages.seat import Arcs, squeeze
from analytic.teeth.face_load import of_pair
from fem_check.kinds.gearbox.formulas import GearboxFormulas
from fem_check.kinds.stage.parts import Part
from fem_check.models.gear.mesh_cycle import Curve, even_phases
from fem_check.models.springs import Spring
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load


class Given(Part):
    """A part whose FE gives 2 and whose formulas give 3 µm/kN, or 4.5 for the carrier."""

    def __init__(self, key, field):
        self.key, self.label, self.field = key, key, field

    def formula(self, _):
        return 3e-6 * np.eye(4)[0] * (1.5 if self.key == "carrier" else 1)

    def solve(self, _):
        cycle = Curve(even_phases(24), np.full(24, 2e-6))
        return Spring(2e-6 * np.eye(4)[0], 1, 0.0, field=self.field, cycle=cycle, wrap=1.0)


def test_stage_adds_given_springs_in_series():
    case = TRAIN | {"kind": "stage", "pins": {"bearing_stiffness": 5e5}, "errors": {"tangential": [-0.01]}}
    study = load(case | {"support": {"sun": "floating"}})
    study.parts = {key: Given(key, object()) for key in ("sun_teeth", "ring_teeth", "planet_body", "carrier")}
    found = study.run(Refinement("draft", brief=True), 0.1)
    fe, rows = {name: q.value for name, q in found.quantities.items()}, {table.id: table.rows for table in found.tables}
    bearing, gap = 8e-6 * COSINE**2, 0.02 * COSINE
    path = 8e-6 + bearing
    overload = gap / (4 * path * FORCE)
    expected = {"carrier": 2e-3 * FORCE, "total": 1e3 * FORCE * path, "torsional_stiffness": 4e-6 * BASE**2 / path}
    expected |= dict.fromkeys(("load_factor", "phased_load_factor", "centred_load_factor"), 1 + overload)
    assert {name: fe[name] for name in expected} == pytest.approx(expected)
    assert rows["budget"][0][1:] == pytest.approx([2e-3 * FORCE, 2e-4 / path, 1e-4 / path, 1e-4 / path])
    assert rows["budget"][-2][1:3] == pytest.approx([1e3 * FORCE * bearing, 100 * bearing / path])
    assert rows["budget"][-1][3] == pytest.approx(5.5e-4 / path)
    assert rows["loads"][0][1:3] == pytest.approx([1e3 * gap, 1 - overload])
    assert [row[1] for row in rows["layout"][:5]] == pytest.approx([84 / 26, 52.5, 21, 52.5 * 2**0.5 - 45, FORCE])
    note = next(row.if_missed for row in found.references if row.quantity == "total")
    assert told(note) == pytest.approx(-2.5e-3 * FORCE, rel=0.01)


def test_books_parts_turn_the_sun_as_levers_say_and_each_mended_one_nears_ours():
    study = load(TRAIN | {"kind": "stage", "sun_spline": SPLINE, "support": {"sun": "splined", "ring": "floating"}})
    stage, (book, completed) = study.stage, study.formulas.values()
    pin, material, carrier = stage.pin, stage.material, stage.carrier
    on_pin = (
        pin_formulas.bending(pin, material)
        + pin_formulas.gap_shear(pin, material)
        + pin_formulas.contact(pin, material)
    )
    travel = 4 * 52.5**2 * carrier_book.wind_up(carrier, material)
    travel += carrier.back_share * carrier_book.frame_shift(carrier, material)
    expected = {"pins": 4 * COSINE**2 * on_pin, "carrier": 4 * COSINE**2 * travel}
    expected["sun_spline"] = 4 * BASE**2 * 15 / (E * 24 * 12 * 18**2 * 0.75)
    found = {key: part.formula(book).sum() for key, part in study.parts.items()}
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    over_ours = {  # regression values: the book's figure and each rung, over that of `completed`
        "sun_teeth": [0.978, 1.033, 0.961, 1.023, 1],
        "ring_teeth": [1.027, 1.136, 1.061, 1.111, 1],
        "planet_body": [0.556, 1.631, 1.212, 1],
        "ring_body": [0.795, 1.091, 1],
    }
    for key, ratios in over_ours.items():
        part = study.parts[key]
        rungs, ours = [rung.sum() for rung in part.mended(completed).values()], part.formula(completed).sum()
        assert [value / ours for value in (found[key], *rungs)] == pytest.approx(ratios, rel=0.01), key
    sheared = 4 * COSINE**2 * (pin_formulas.timoshenko_shear(pin, material) - pin_formulas.gap_shear(pin, material))
    assert next(iter(study.parts["pins"].mended(completed).values())).sum() == pytest.approx(found["pins"] + sheared)
    assert study.parts["ring_body"].with_rim(7).gear.rim.thickness == pytest.approx(7)
    groups, each = book.by_group(25, 0), book.on_pin(pin, study.parts["pins"].rolls, (25, 25))
    gears = each[0].sum() + sum(found[f"{name}_{part}"] for name in ("sun", "ring") for part in ("teeth", "body"))
    assert [group.sum() for group in groups.values()] == pytest.approx([gears, *expected.values()])


def test_cantilever_pins_lean_from_their_cheek_and_a_shifted_pin_takes_an_outward_load_too():
    shifted = {"sun": {"teeth": 26, "profile_shift": 0.4}, "planet": {"teeth": 15, "count": 4, "profile_shift": 0.7}}
    shifted["ring"] = {"teeth": 58, "profile_shift": -0.6749}
    tables = {"pins": {"bearing_stiffness": 1e3}, "errors": {"thickness": [0.5]}, **shifted}
    box = load(gearbox(**tables)).box
    inner, outer = (pair.working_angle for pair in box.train.meshes.values())
    on_pin = abs(np.exp(1j * inner) + np.exp(-1j * outer))
    assert GearboxFormulas(box, flat=True).sharing - 1 == pytest.approx(375 / on_pin**2 / box.force, rel=3e-3)
    carrier = replace(box.carrier, back=None, bridge=None, pins_in=True)
    shift = carrier_energy.compliance(carrier, box.material).shift * box.force * (math.cos(inner) + math.cos(outer))
    mismatch = 40 * shift / (carrier.gap + carrier.front.thickness) * math.cos(inner)
    expected = of_pair(box.train.sun_mesh, box.material, box.force, mismatch=mismatch).factor
    assert GearboxFormulas(replace(box, carrier=carrier), flat=False).slices["sun"].factor == pytest.approx(expected)


def test_pin_that_is_part_of_the_carrier_only_adds_its_squeeze_to_the_planet():
    study = load(TRAIN | {"kind": "stage"})
    formulas, rolls = study.formulas["completed"], study.parts["pins"].rolls
    (on_loose, _), (on_fitted, _) = (formulas.on_pin(pin, rolls, (40, 40)) for pin in (study.stage.pin, None))
    arcs = Arcs.over(40)
    squeezed = 4 * COSINE**2 * arcs.cosine() @ squeeze(arcs, 0, study.stage.material) @ arcs.cosine() / 20
    assert (on_fitted - on_loose).sum() == pytest.approx(squeezed)
