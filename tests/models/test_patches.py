"""The centroids and sizes of loaded patches."""

import numpy as np
import pytest

from fem_check.models.patches import RADIAL, edges, patches


def test_patches_have_the_centroid_and_the_size_of_their_arcs():
    found = patches(edges(10, 14, 1), edges(0.2, 1.0, 2), np.array([[3, 9.0]]))
    assert found.sizes == pytest.approx(np.array([[4, 4.8, 6]] * 2))
    outward = np.sinc(0.2 / np.pi) * np.array([[np.cos(angle), np.sin(angle), 0] for angle in (0.4, 0.8)])
    assert found.forces(RADIAL).sum(axis=1) == pytest.approx(outward)
    assert found.weights @ found.places == pytest.approx(12 * outward + [0, 0, 6])
