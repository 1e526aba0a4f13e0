"""The carrier model's read-out on a field that is known exactly."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from fem_check.models.carrier import pin_motions
from fem_check.workflows.loading import load


@pytest.mark.parametrize("changes", [{}, {"pins_in": True}, {"pins_in": True, "back": None, "bridge": None}])
def test_pin_motions_of_a_carrier_that_twists_and_swells_evenly(changes):
    carrier = replace(load("carrier").carrier, **changes)

    def sample(points):
        x, y, z = np.moveaxis(points, -1, 0)
        turned, swollen = 1e-4 + 2e-6 * z, 1e-6 * z
        return SimpleNamespace(displacement=np.stack([swollen * x - turned * y, swollen * y + turned * x, 0 * z], -1))

    expected = {"travel": 80 * 1.6e-4, "shift": 1.6e-4 * (78 if carrier.back else 40)}
    found = pin_motions(carrier, SimpleNamespace(sample=sample))
    for name, value in (expected | {"tangential_tilt": 1.6e-4, "radial_tilt": 8e-5}).items():
        assert found[name] == pytest.approx([value] * 3), name
