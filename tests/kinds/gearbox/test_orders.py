"""A gearbox on cells of rising order against refined quadratic cells."""

import numpy as np
import pytest
from support.gearbox import model_of, reading_at

from fem_check import verify
from fem_check.models.gearbox.model import GearboxModel
from fem_check.models.gearbox.reading import PARTS
from fem_check.results.convergence import estimate
from fem_check.results.refinement import Discretisation
from fem_check.workflows.loading import load

SMALL_STAGE = {
    "kind": "gearbox",
    "material": {"youngs_modulus": 180000, "poissons_ratio": 0.26},
    "gears": {"module": 3.5, "face_width": 26, "pressure_angle": 22},
    "sun": {"teeth": 20},
    "planet": {"teeth": 19, "count": 3},
    "ring": {"teeth": 58},
    "load": {"tangential_force": 6000},
    "model": {"dimensions": 2},
}


def test_a_draft_gearbox_is_nearer_to_fine_quadratic_root_stresses_than_their_own_draft():
    def roots(density, order):
        model = model_of(SMALL_STAGE, density, order) if order else GearboxModel(box, "plane-strain", density)
        peaks = reading_at(model).peaks
        return np.array([peaks[name].max() for name in peaks if "root_stress" in name])

    box = load(SMALL_STAGE).box
    fine, raised, plain = roots(3.375, None), roots(1.0, 3), roots(1.0, None)
    assert np.abs(raised / fine - 1).max() < np.abs(plain / fine - 1).max()


@pytest.mark.slow
def test_a_gearbox_meets_its_quadratic_meshes():
    raised, refined = (verify(SMALL_STAGE, elements=sort).quantities for sort in ("high-order", "quadratic"))
    bars = {name: (raised[name].uncertainty, refined[name].uncertainty) for name in raised}
    assert {name for name, both in bars.items() if None in both} == {"sun_flank_pressure", "ring_flank_pressure"}
    bars = {name: both for name, both in bars.items() if None not in both}
    assert [name for name, both in bars.items() if abs(raised[name].value - refined[name].value) > sum(both)] == []
    assert np.median([first / second for first, second in bars.values() if second]) < 1


@pytest.mark.slow
def test_a_solid_gearbox_raises_only_its_carriers_order_which_softens_it():
    """A richer space is softer, which gives the sign. The bounds on how much are regression values."""
    box, readings, fields = load(SMALL_STAGE | {"model": {}}).box, [], []
    for grade in (Discretisation(1.0, 3), None):
        model = GearboxModel(box, "3d", 1.0, grade=grade)
        position, _, state = model.solved(0.3)
        readings.append(reading_at(model))
        fields.append(model.fields(position, state)[0]["carrier"].whole())
    ratios = dict(zip(PARTS[:-1], readings[0].energies[:-1] / readings[1].energies[:-1], strict=True))
    assert 1.002 < ratios["carrier"] < 1.06
    assert [ratios[part] for part in ("sun", "planets", "ring")] == pytest.approx([1] * 3, abs=0.003)
    raised, plain = fields
    assert set(raised.mesh.cells) == set(plain.mesh.cells)
    assert np.abs(raised.displacement).max() == pytest.approx(np.abs(plain.displacement).max(), rel=0.05)


def test_a_stages_error_bar_holds_that_of_its_carrier():
    result = verify(SMALL_STAGE | {"kind": "stage", "model": {}})
    total, carrier = (result.quantities[name] for name in ("total", "carrier"))
    assert [mesh["order"] for mesh in result.provenance["meshes"] if mesh["model"] == "Carrier"] == [2, 3, 4]
    rest = estimate(total.sizes, total.values, finite=True).uncertainty
    parts = [part for name, part in result.quantities.items() if part.unit == total.unit and name != "total"]
    assert rest + carrier.uncertainty <= total.uncertainty <= rest + sum(part.uncertainty for part in parts)
