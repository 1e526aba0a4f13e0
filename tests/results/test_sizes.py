"""Models that are too large are refused before they are meshed."""

import numpy as np
import pytest
from carriers import random_carrier
from rings import random_loading

from analytic.parts.carriers.pin import Pin
from analytic.parts.gears.cut_gear import CutGear
from fem_check import InputError, verify
from meshes import gmsh_process
from meshes.generate.carrier import carrier_sector
from meshes.generate.pin import pin_section
from meshes.generate.ring import gear_sector, plain_sector
from meshes.generate.size import carrier_size, pin_size, ring_size, tooth_size
from meshes.generate.tooth import tooth_sector


def test_estimates_are_within_a_factor_of_two():
    random, pairs = np.random.default_rng(11), []
    for gear in (random_loading(random).gear for _ in range(8)):
        pairs.append((ring_size(gear, gear.teeth, 2.25), gear_sector(gear, 2.25).mesh))
        pairs.append((ring_size(gear.rim, 24, 2.25), plain_sector(gear.rim, 24, 2.25).mesh))
    for seed, density in enumerate((1, 1, 1.5), 100):
        carrier = random_carrier(seed)
        pairs.append((carrier_size(carrier, density), carrier_sector(carrier, density).mesh))
    for gear in (CutGear(25, 2, 9, 20), CutGear(300, 1, 9, 280), CutGear(80, 3, 9, 400, True), CutGear(40, 1, 9, 0)):
        for cell in (0.02 * gear.module, 0.3 * gear.module):
            pairs.append((tooth_size(gear, 1.5, cell), tooth_sector(gear, 1.5, cell).mesh))
    for pin in (Pin(40, bore, 50, 20, 1) for bore in (0, 8, 30, 39)):
        pairs.append((pin_size(pin, 2.25), pin_section(pin, 0.4, 2.25)))
    assert [size.nodes / len(mesh.points) for size, mesh in pairs] == pytest.approx([1.25] * len(pairs), abs=0.75)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("raba", {"ring": {"outer_diameter": 226.01}}),
        ("rolling", {"ring": {"face_width": 97000}}),
        ("carrier", {"carrier": {"fillet_radius": 0.004}}),
        ("planet-pin", {"pin": {"planet_width": 1e6}}),
        ("carrier", {"pins": {"diameter": 0.002}}),
        ("carrier", {"front": {"hub_length": 350000}}),
        ("nrel-stage", {"back": {"thickness": 0.18}}),
    ],
)
def test_huge_model_is_refused_at_once_with_its_estimate(built_in, monkeypatch, name, changes):
    monkeypatch.setattr(gmsh_process, "run", None)
    with pytest.raises(InputError, match=r"about \S+ unknowns and need about \S+ GB, over the cap"):
        verify(built_in(name, **changes))


def test_model_that_outgrows_the_memory_is_refused(built_in):
    with pytest.raises(InputError, match="this machine has"):
        verify(built_in("raba", ring={"face_width": 9.7e6}), max_unknowns=10**15)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("raba", {"ring": {"face_width": 1e300}}, "ring.face_width: .* too large for any part"),
        ("thick-rim", {"ring": {"face_width": 1e-300}}, "ring.face_width: must be"),
        ("spur-internal", {"wheel": {"outer_diameter": "2994 m"}}, "wheel.outer_diameter: is over 20 times"),
        ("raba", {"ring": {"outer_diameter": "244 m"}}, "ring.outer_diameter: is over 20 times"),
        ("thick-ring", {"ring": {"outer_diameter": "786 m"}}, "ring.outer_diameter: is over 200 times"),
        ("rim-shell", {"rim": {"face_width": 0.03}}, "rim.face_width: .* no rim"),
        ("helical-pair", {"gears": {"face_width": 0.048}}, "gears.face_width: must be from 1 to 100 modules"),
    ],
)
def test_absurd_size_is_refused_by_name(built_in, name, changes, message):
    with pytest.raises(InputError, match=message):
        verify(built_in(name, **changes))


def test_proportions_that_defeat_the_arithmetic_give_a_message(cli, edited):
    run = cli("verify", edited("shell-free", {"length = 70": "length = 2e-15"}))
    assert run.status == 3
    assert "far too small or large" in run.err
