"""FE and ring theory where the theory must be exact: the test of both."""

import numpy as np
import pytest
from rings import random_loading
from support.parts import BRONZE, SMALL_LOADING

from analytic import InternalGear, PlainRing, RingLoad, ThinRing
from analytic.rings.ring_loading import RingLoading
from analytic.shells.shell import Band, Shell
from fem_check.fe.core.body import Body
from fem_check.fe.core.lines import span_shares
from fem_check.fe.core.loads import edge_force, surface_load
from fem_check.fe.core.static import solve
from fem_check.fe.cyclic.statics import solve_cyclic, whole_model
from fem_check.kinds.ring_gear.formulas import formulas
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.readout import FieldReader, Periodic
from meshes.generate.outline import polar
from meshes.generate.ring import plain_sector


def gaps(thickness):
    """Relative gaps of the lobe amplitude and of the outer stress midway, under three radial forces."""
    ring, count = PlainRing(200 - thickness, 200 + thickness, 5), 120
    sector = plain_sector(ring, count, 3)
    forces = np.zeros((count, *sector.mesh.points.shape))
    forces[:: count // 3] = edge_force(sector.mesh, polar(ring.inner_diameter / 2, 0), np.array([1.0, 0]))
    field = solve_cyclic(Body(sector.mesh, BRONZE, "plane-stress", 5), sector, forces)[0]
    samples, angles = (field.around(polar([100, ring.outer_diameter / 2], 0), count), sector.angle * np.arange(count))
    theory = ThinRing(ring, BRONZE, [RingLoad(2 * np.pi * k / 3, (1, 0, 0)) for k in range(3)])
    lobes = [
        Periodic(angles, w).harmonic(3).real for w in (theory.displacement(angles)[0], samples.displacement[:, 0, 0])
    ]
    stresses = theory.hoop_stress(np.pi / 3, thickness / 2), samples.stress[count // 6, 1, 1]
    return np.array([lobes[0] / lobes[1] - 1, stresses[0] / stresses[1] - 1])


def test_thin_plain_ring_meets_ring_theory_at_the_rates_that_theory_predicts():
    """Shear and stretching change displacements by (h/R)^2; curvature changes stresses by h/R."""
    found = np.abs([gaps(thickness) for thickness in (4, 2, 1)])
    assert found[-1].max() < 0.005
    assert np.log2(found[:-1] / found[1:]) == pytest.approx(np.array([[2, 1], [2, 1]]), abs=0.15)


@pytest.mark.parametrize("theory", ["plane-stress", "3d"])
def test_slender_ring_under_gear_loads_meets_the_complete_formula(theory):
    """Tangential forces, couples and, in 3D, off-centre spans that bend and twist the ring sideways.

    The sideways gaps fall in proportion to thickness over radius, hence so slender a ring.
    """
    gear = InternalGear.from_profile_shift(
        teeth=1600, module=1, profile_shift=-0.3, outer_diameter=1606.1, face_width=3, fillet_radius=0.2
    )
    loading = RingLoading(gear, 3, 20.06, 1.0, (0, 1), (2, 3))
    model = ring_model(loading, BRONZE, theory, 1, gear.rim)
    field, ring = (solve_cyclic(model.body, model.sector, model.forces)[0], loading.on_ring(gear.rim, BRONZE))
    fe = FieldReader(loading, field, model.stations).curves(gear.rim).quantities(loading)
    formula = formulas(loading, BRONZE, out_of_plane=True)[1].curves.quantities(loading)
    for name in ("radial_lobe_amplitude", "outer_hoop_min_mean", "inner_hoop_peak_mean", "radial_displacement_load"):
        assert formula[name] == pytest.approx(fe[name], rel=0.005)
    if theory == "3d":
        points = np.column_stack([polar([gear.rim.mean_radius] * 2, loading.first_tooth_angle), [0, 3]])
        faces, angles = (
            field.around(points, gear.teeth),
            loading.first_tooth_angle + gear.pitch_angle * np.arange(gear.teeth),
        )
        twist = np.diff(faces.displacement[..., 0])[:, 0] / 3
        expected = Periodic(angles, ring.rotation(angles)[1])
        assert Periodic(angles, twist).harmonic(3) == pytest.approx(expected.harmonic(3), rel=0.01)
        sideways = Periodic(angles, faces.stress[:, 0, 1] - faces.stress[:, 1, 1])
        expected = Periodic(angles, ring.hoop_stress(angles, 0, -1.5) - ring.hoop_stress(angles, 0, 1.5))
        assert sideways.harmonic(3) == pytest.approx(expected.harmonic(3), rel=0.01)


def test_thin_shell_under_a_band_of_pressure_meets_the_shell_formula():
    ring, stations = PlainRing(199.5, 200.5, 20), np.linspace(0, 20, 21)
    section = plain_sector(ring, 1200, 0.5, seat=0.5)
    flat = Body(section.mesh, BRONZE, "plane-stress")
    line = sum(surface_load(flat, region, lambda _, normals: -normals) for region in ("seat", "bore"))
    forces = np.pad(np.multiply.outer(5 * span_shares(stations, 15, 20), line).reshape(-1, 2), ((0, 0), (0, 1)))
    sector = section.extruded(stations)
    field = solve_cyclic(Body(sector.mesh, BRONZE), sector, np.tile(forces, (1200, 1, 1)))[0]
    z = np.linspace(0, 20, 11)
    ours = field.around(np.column_stack([100 + 0 * z, 0 * z, z]), 1200).displacement[0, :, 0]
    expected = Shell(ring, BRONZE, [Band(5, 10, 1)]).deflection(z - 10)
    assert ours == pytest.approx(expected, abs=0.005 * expected.max())


def test_toothed_ring_reduced_and_whole_give_the_same_quantities():
    model = ring_model(SMALL_LOADING, BRONZE, "3d", 0.6)
    reduced = solve_cyclic(model.body, model.sector, model.forces)[0]
    whole = solve(whole_model(model.body, model.sector, model.forces))
    ours, theirs = (FieldReader(SMALL_LOADING, field, model.stations) for field in (reduced, whole.field))
    assert ours.curves().quantities(SMALL_LOADING) == pytest.approx(theirs.curves().quantities(SMALL_LOADING), rel=1e-6)
    assert ours.fillets() == pytest.approx(theirs.fillets(), rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_nodal_forces_on_the_cuts_meet_statics_on_the_coarsest_mesh(seed):
    loading = random_loading(np.random.default_rng(seed))
    gear, model = loading.gear, ring_model(loading, BRONZE, "plane-strain", 1)
    cut = loading.first_tooth_angle - gear.pitch_angle / 2
    forces = model.cut_forces(solve_cyclic(model.body, model.sector, model.forces)[0].displacement)
    normal, angles = forces.sum(axis=1) @ polar(1, cut + np.pi / 2), cut + gear.pitch_angle * np.arange(gear.teeth)
    gap = normal - loading.on_ring(gear.rim, BRONZE).force(angles)[1]
    gap -= (Periodic(angles, gap).harmonic(1) * np.exp(1j * angles)).real
    assert np.abs(gap).max() < 1e-5 * np.abs(normal).max()


def test_nominal_stress_from_nodal_forces_is_that_of_the_stresses_across_the_face():
    model = ring_model(SMALL_LOADING, BRONZE, "3d", 1)
    field = solve_cyclic(model.body, model.sector, model.forces)[0]
    readers = [FieldReader(SMALL_LOADING, field, model.stations, cuts) for cuts in (model.cut_forces, None)]
    moments = readers[0].weights * np.vander(readers[0].heights / readers[0].heights[-1], 2).T
    nodal, integral = (reader.inner_stresses()[0] @ moments.T for reader in readers)
    assert nodal == pytest.approx(integral, abs=0.015 * np.abs(integral).max())


@pytest.mark.parametrize("seed", range(8))
def test_stress_across_the_rim_carries_the_section_forces_of_statics(seed):
    """The normal force differs from the thin ring's only by a first harmonic, a redundant of the ring."""
    loading = random_loading(np.random.default_rng(seed))
    gear, rim = loading.gear, loading.gear.rim
    model = ring_model(loading, BRONZE, "plane-strain", 3)
    field = solve_cyclic(model.body, model.sector, model.forces)[0]
    depth, cut = np.linspace(0, 1, 400) ** 2 * rim.thickness, loading.first_tooth_angle - gear.pitch_angle / 2
    hoop = field.around(polar(gear.root_diameter / 2 + depth, cut), gear.teeth).stress[..., 1]
    angles = cut + gear.pitch_angle * np.arange(gear.teeth)
    gap = np.trapezoid(hoop, depth) * gear.face_width - loading.on_ring(rim, BRONZE).force(angles)[1]
    gap -= (Periodic(angles, gap).harmonic(1) * np.exp(1j * angles)).real
    assert np.abs(gap).max() < 0.004 * np.abs(hoop).max() * rim.area
