"""Models that are too large are refused before they are meshed."""

import numpy as np
import pytest
from carriers import random_carrier
from rings import random_loading

from analytic.pin import Pin
from fem_check import InputError, verify
from meshes import gmsh_process
from meshes.carrier import carrier_sector
from meshes.pin import pin_section
from meshes.ring import gear_sector, plain_sector
from meshes.size import carrier_size, pin_size, ring_size


def test_estimates_are_within_a_factor_of_two():
    random, pairs = np.random.default_rng(11), []
    for gear in (random_loading(random).gear for _ in range(8)):
        pairs.append((ring_size(gear, gear.teeth, 2.25), gear_sector(gear, 2.25).mesh))
        pairs.append((ring_size(gear.rim, 24, 2.25), plain_sector(gear.rim, 24, 2.25).mesh))
    for seed, density in enumerate((1, 1, 1.5), 100):
        carrier = random_carrier(seed)
        pairs.append((carrier_size(carrier, density), carrier_sector(carrier, density).mesh))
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
