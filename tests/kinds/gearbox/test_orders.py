"""A gearbox on cells of rising order against refined quadratic cells."""

import numpy as np
import pytest
from support.checks import overlap

from fem_check import verify
from fem_check.results.convergence import estimate

SMALL_STAGE = {
    "kind": "gearbox",
    "material": {"youngs_modulus": 180000, "poissons_ratio": 0.26},
    "gears": {"module": 3.5, "face_width": 26, "pressure_angle": 22},
    "sun": {"teeth": 20},
    "planet": {"teeth": 19, "count": 3},
    "ring": {"teeth": 58},
    "load": {"tangential_force": 6000},
    "model": {"dimensions": 2, "positions": 4},
}


def test_a_draft_gearbox_is_nearer_to_fine_quadratic_root_stresses_than_their_own_draft():
    fine = verify(SMALL_STAGE, elements="quadratic", quality="fine").quantities
    roots, errors = [name for name in fine if "root_stress" in name], {}
    for elements in ("high-order", "quadratic"):
        draft = verify(SMALL_STAGE, elements=elements, quality="draft").quantities
        errors[elements] = max(abs(draft[name].value / fine[name].value - 1) for name in roots)
    assert errors["high-order"] < errors["quadratic"]


def test_a_gearbox_meets_its_quadratic_meshes():
    assert overlap(SMALL_STAGE) < 1


def test_a_solid_gearbox_raises_only_its_carriers_order_which_softens_it():
    """A richer space is softer, which gives the sign. The bounds on how much are regression values."""
    case = SMALL_STAGE | {"model": {"positions": 4}}
    raised, plain = (verify(case, quality="draft", elements=own) for own in ("high-order", "quadratic"))
    ratios = {name: own.value / plain.quantities[name].value for name, own in raised.quantities.items() if own.value}
    assert 1.002 < ratios["energy_share_carrier"] * ratios["wind_up"] < 1.06
    assert ratios["mesh_stiffness"] == pytest.approx(1, abs=0.003)
    fields = [own.fields["stage"] for own in (raised, plain)]
    assert set(fields[0].cells_dict) == set(fields[1].cells_dict)
    assert np.abs(fields[0]["displacement"]).max() == pytest.approx(np.abs(fields[1]["displacement"]).max(), rel=0.05)


def test_a_stages_error_bar_holds_that_of_its_carrier():
    result = verify(SMALL_STAGE | {"kind": "stage", "model": {}})
    total, carrier = (result.quantities[name] for name in ("total", "carrier"))
    assert [mesh["order"] for mesh in result.provenance["meshes"] if mesh["model"] == "Carrier"] == [2, 3, 4]
    rest = estimate(total.sizes, total.values, finite=True).uncertainty
    assert total.uncertainty == pytest.approx(rest + carrier.uncertainty)
