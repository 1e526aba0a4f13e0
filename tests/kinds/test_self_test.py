"""The engine's self-verification passes, and fails when a fault is planted."""

import numpy as np
import pytest

from analytic import Material
from fem_check import InputError, verify
from fem_check.fe.core import body, elements, loads
from fem_check.kinds.self_test import nafems
from fem_check.kinds.self_test.study import PROBLEMS


@pytest.mark.parametrize("name", PROBLEMS)
def test_built_in_case_is_within_its_tolerance(name):
    result = verify(name)
    assert {check.verdict for check in result.checks} == {"within"}
    for table in result.tables:
        for element, _, in_elements, recovered in table.rows:
            assert recovered > in_elements - 0.1, element


def test_le10_drifts_with_the_element_size_on_its_line_support():
    coarse, fine = (problem.level(problem.model(1)).values["stress_at_d"] for problem in map(nafems.le10, (150, 30)))
    assert 0.002 < 1 - fine / coarse < 0.008


def swap_lame_constants(patch):
    mu = Material.shear_modulus
    patch.setattr(
        Material, "shear_modulus", property(lambda m: 2 * mu.fget(m) * m.poissons_ratio / (1 - 2 * m.poissons_ratio))
    )
    patch.setattr(Material, "lame_lambda", property(mu.fget))


def swap_two_nodes_of_the_tetrahedron(patch):
    original = elements._shape_function

    def faulty(kind):
        order = [*range(8), 9, 8]
        return (lambda x: tuple(part[:, order] for part in original(kind)(x))) if kind == "tetra10" else original(kind)

    patch.setattr(elements, "_shape_function", faulty)


def drop_the_hoop_strain(patch):
    original = body.Body.strain_operator.fget
    patch.setattr(body.Body, "strain_operator", property(lambda b: original(b) * (np.arange(6) != 2)[:, None, None]))


def lump_the_surface_loads(patch):
    patch.setattr(loads, "shape", lambda kind, x: (0 * (s := elements.shape(kind, x))[0] + 1 / s[0].shape[1], s[1]))


def stiffen_by_one_percent(patch):
    original = body.Body.elasticity.fget
    patch.setattr(body.Body, "elasticity", property(lambda b: 1.01 * original(b)))


@pytest.mark.parametrize(
    ("plant", "case"),
    [
        (swap_lame_constants, "patch"),
        (swap_lame_constants, "lame"),
        (drop_the_hoop_strain, "manufactured-axisymmetric"),
        (lump_the_surface_loads, "manufactured-2d"),
        (stiffen_by_one_percent, "kirsch"),
    ],
)
def test_planted_fault_fails(monkeypatch, plant, case):
    plant(monkeypatch)
    assert any(check.verdict == "outside" for check in verify(case, quality="draft").checks)


def test_wrong_node_order_is_caught(monkeypatch):
    swap_two_nodes_of_the_tetrahedron(monkeypatch)
    with pytest.raises(InputError, match="inverted"):
        verify("patch")
