"""Fourier harmonics on a meridian section against the 3D solution."""

import numpy as np
import pytest
from support.parts import BRONZE

from analytic import InputError
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import surface_load
from fem_check.fe.core.static import StaticModel, solve
from fem_check.fe.harmonic.fourier import solve_harmonics
from meshes.generate.block import block_mesh, grid_mesh
from meshes.generate.outline import polar
from meshes.transform import turn


def test_harmonics_give_the_3d_solution_for_all_three_load_directions():
    amplitudes = np.array([[1.0, 0.5, -0.7], [0.3 - 1j, 0.8j, 0.6], [0.5j, -0.4 + 0.2j, 0.9 - 0.3j]])
    meridian = Body(grid_mesh(np.linspace(20, 26, 4), np.linspace(0, 12, 5)), BRONZE, "axisymmetric")
    fixed = np.zeros((len(meridian.mesh.points), 3), bool)
    fixed[meridian.mesh.nodes("v0")] = True
    areas = surface_load(meridian, "v1", lambda points, _: np.ones_like(points))[:, :1]
    ours = next(solve_harmonics(meridian, np.arange(3), (amplitudes[:, None] * areas)[None], fixed)[0])

    def traction(points, _):
        angle = np.arctan2(points[..., 1], points[..., 0])
        return turn((np.exp(1j * angle[..., None] * np.arange(3)) @ amplitudes).real, angle)

    def place(unit):
        return np.column_stack([polar(20 + 6 * unit[:, 0], 2 * np.pi * unit[:, 1]), 12 * unit[:, 2]])

    slit = block_mesh("hexahedron27", [3, 48, 4], place)
    number = np.arange(len(slit.points))
    number[slit.nodes("v1")] = slit.nodes("v0")
    tube = type(slit)(
        slit.points, {"hexahedron27": number[slit.cells["hexahedron27"]]}, slit.regions
    ).without_loose_nodes()
    body, prescribed = Body(tube, BRONZE), np.full(tube.points.shape, np.nan)
    prescribed[tube.nodes("w0")] = 0
    theirs = solve(StaticModel(body, surface_load(body, "w1", traction), prescribed)).field

    points = place(np.random.default_rng(0).uniform(0.1, 0.9, (30, 3)))
    expected = theirs.sample(points)
    for field in (ours, ours.whole()):
        found = field.sample(points)
        assert found.displacement == pytest.approx(
            expected.displacement, abs=0.002 * np.abs(expected.displacement).max()
        )
        assert found.stress == pytest.approx(expected.stress, abs=0.02 * np.abs(expected.stress).max())
    Body(ours.whole().mesh, BRONZE)  # refuses inverted cells


@pytest.mark.parametrize(("harmonic", "component"), [(0, 1), (0, 2), (1, 0), (1, 2)])
def test_free_body_refuses_a_net_force_or_moment(harmonic, component):
    body = Body(grid_mesh(np.array([20.0, 26]), np.array([0.0, 5])), BRONZE, "axisymmetric")
    forces = np.zeros((1, 1, 9, 3), complex)
    forces[0, 0, 0, component] = 1
    with pytest.raises(InputError, match="unbalanced"):
        solve_harmonics(body, np.array([harmonic]), forces)
