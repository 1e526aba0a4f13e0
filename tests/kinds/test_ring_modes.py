"""The `ring-modes` kind against ring theory, Code_Aster and the whole gear."""

import math

import numpy as np
import pytest
from support.drafts import DENSITY, MATERIAL, E
from support.parts import BRONZE, RABA, SMALL

from analytic.rings.stiffening import equivalent_ring
from fem_check import InputError, verify
from fem_check.fe.core.body import Body
from fem_check.fe.cyclic.modes import CyclicModes, lowest_modes
from fem_check.workflows.loading import load
from meshes.generate.ring import gear_sector

BRONZE_WITH_DENSITY = {"youngs_modulus": 113000, "poissons_ratio": 0.34, "density": "8.8 g/cm^3"}


def test_stiffened_ring_vibrates_with_the_mass_of_its_teeth():
    ring = {"teeth": 80, "module": 2, "outer_diameter": 181, "face_width": 10}
    study = load({"kind": "ring-modes", "material": MATERIAL, "ring": ring})
    beam = equivalent_ring(study.part)
    mass = DENSITY * 10 * (np.pi * (90.5**2 - 82.5**2) + study.part.teeth_area)
    hoppe = math.sqrt(36 / 5 * 2 * np.pi * E * beam.in_plane_inertia / (mass * beam.mean_radius**3)) / (2 * np.pi)
    found = {(row.model, row.quantity): row.value for row in study._references()}
    assert found["stiffened-ring", "in_plane_frequency_2"] == pytest.approx(hoppe)


def test_thick_ring_meets_code_asters_values():
    result = verify("thick-ring")
    assert result.as_expected
    thin = {check.quantity: check.reference for check in result.checks if check.model == "thin-ring"}
    assert (thin["in_plane_frequency_2"], thin["in_plane_frequency_3"]) == pytest.approx((211.65, 598.64), abs=0.01)


def test_thin_ring_meets_theory_in_and_out_of_plane():
    ring = {"inner_diameter": 399, "outer_diameter": 403, "face_width": 3}
    result = verify({"kind": "ring-modes", "material": BRONZE_WITH_DENSITY, "ring": ring, "tolerance": 0.002})
    assert [check.verdict for check in result.checks] == ["within"] * 6


def test_modes_by_nodal_diameter_are_those_of_the_whole_gear():
    sector = gear_sector(SMALL, 0.5)
    whole = lowest_modes(Body(sector.whole(), BRONZE, "plane-stress"), np.empty(0, int), 4)
    cyclic = CyclicModes(Body(sector.mesh, BRONZE, "plane-stress"), sector)
    expected = [cyclic.lowest(n, lambda shape: shape).frequency for n in (2, 2, 3, 3)]
    assert [mode.frequency for mode in whole] == pytest.approx(expected, rel=1e-7)


def test_toothed_ring_gets_both_models(raba):
    case = {"kind": "ring-modes", "material": BRONZE_WITH_DENSITY, "ring": raba["ring"] | {"face_width": 12}}
    result = verify(case | {"modes": {"max_diameters": 2}}, quality="draft")
    checks = {check.id: check for check in result.checks}
    assert len(checks) == 4
    # The bare rim's stiffness with all of the mass is a lower bound, and the rim as thick as the tips an upper.
    bare, fe = checks["thin-ring:in_plane_frequency_2"].reference, result.quantities["in_plane_frequency_2"].value
    loaded = bare / np.sqrt(1 + RABA.teeth_area / (2 * np.pi * 117.5 * 9))
    assert loaded < fe < checks["stiffened-ring:in_plane_frequency_2"].reference < loaded * (16.3 / 9) ** 1.5
    assert result.case["ring"]["teeth"] == 64
    with pytest.raises(InputError, match=r"^ring.module: is missing"):
        verify(case | {"ring": {key: value for key, value in raba["ring"].items() if key != "module"}})
    with pytest.raises(InputError, match=r"material.density"):
        verify(case | {"material": raba["material"]})
