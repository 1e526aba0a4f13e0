"""The held-ring formula against the thin ring, statics and FE."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg
from support.parts import BRONZE, RABA, RABA_LOADING, SMALL_LOADING, STEEL

from analytic import CutGear, InputError, InternalGear, Material
from analytic.parts.rings.holders import InternalSpline, Planets
from analytic.rings import held_ring
from analytic.rings.held_ring import held_rim, outside_range
from analytic.rings.peak_stress import FITTED
from analytic.rings.ring_loading import RingLoading
from analytic.rings.stiffening import equivalent_ring, fitted_allowance
from analytic.rings.wide_ring import WideRing
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.readout import FieldReader

GEAR = InternalGear.from_profile_shift(
    teeth=120, module=1, profile_shift=-0.2, outer_diameter=129, face_width=3, fillet_radius=0.25, pressure_angle=22
)
SLENDER = RingLoading(GEAR, 3, 23, 100, (0, 3), (0, 3))
HELICAL = RingLoading(CutGear(64, 3, 50, 225, internal=True, helix_angle=15), 3, 22, 5000, (0, 40), (25, 50))
SOFT = 1e-3
E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


@pytest.mark.parametrize(("material", "theory"), [(BRONZE, "plane-stress"), (Material(70000, 0.0), "3d")])
def test_very_soft_beds_give_the_thin_ring_under_uniform_loads(material, theory):
    """In 3D the teeth resist the rim's lateral contraction, of which the thin ring knows nothing."""
    held = held_rim(SLENDER, material, SOFT, SOFT, solve_contact, theory)
    assert held.spline_loads == pytest.approx(3 * SLENDER.normal_force / 120, rel=1e-3)
    angles = np.arange(360) * np.pi / 180
    radial = SLENDER.on_ring(equivalent_ring(GEAR, fitted_allowance(GEAR)), material).displacement(angles)[0]
    assert held.radial_lobe_amplitude == pytest.approx(abs(2 * np.mean(radial * np.exp(-3j * angles))), rel=0.01)


def test_section_forces_are_the_thin_rings_in_and_out_of_its_plane():
    loading, rim = (
        replace(SLENDER, planet_span=(0, 1), spline_span=(2, 3)),
        equivalent_ring(GEAR, fitted_allowance(GEAR)),
    )
    applied = loading.planet_loads + loading.spline_loads
    ring, angles = WideRing(GEAR, BRONZE, "3d"), applied[-1].angle + GEAR.pitch_angle * np.array([10.5, 20.5, 33.5])
    points, forces = [(load.radius, 0) for load in applied], [(load.radial, load.tangential, 0) for load in applied]
    loads = ring.loads(
        *map(np.array, (points, forces, [load.span for load in applied], [load.angle for load in applied]))
    )
    z, weights = np.polynomial.legendre.leggauss(12)
    normal, moment = ring.section_forces((ring.flexibility @ loads).sum(axis=2), angles, 1.5 * (z + 1)) * 1.5 * weights
    moment += normal * (GEAR.rim.mean_radius - rim.mean_radius)
    thin = loading.on_ring(rim, BRONZE)
    sideways, _, in_plane = thin.moment(angles)
    assert normal.sum(axis=1) == pytest.approx(thin.force(angles)[1], abs=0.005 * loading.normal_force)
    assert moment.sum(axis=1) == pytest.approx(in_plane, abs=0.01 * np.abs(in_plane).max())
    assert -1.5 * normal @ z == pytest.approx(sideways, abs=0.02 * np.abs(sideways).max())


def test_soft_beds_balance_unequal_planets_by_a_first_harmonic():
    loading = replace(SLENDER, shares=(1.1, 1.0, 0.9))
    forces = [np.hypot(load.radial, load.tangential) for load in loading.spline_loads]
    expected = np.bincount([load.tooth for load in loading.spline_loads], forces)
    assert held_rim(loading, STEEL, SOFT, SOFT, solve_contact).spline_loads == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_loads_are_in_equilibrium(seed):
    rng = np.random.default_rng(seed)
    base = (SMALL_LOADING, RABA_LOADING)[seed % 2]
    loading = replace(base, shares=tuple(rng.uniform(0.8, 1.2, base.planets)))
    held = held_rim(loading, BRONZE, *rng.uniform(8e3, 4e4, 2), solve_contact)
    planets = loading.normal_force * loading.load_shares
    assert held.planet_loads.sum(axis=1) == pytest.approx(planets)
    assert held.spline_loads.min() >= 0
    assert held.spline_loads.sum() == pytest.approx(planets.sum())  # every force touches the base circle
    loads = base.planet_loads + base.spline_loads
    directions = np.array([complex(load.radial, load.tangential) * np.exp(1j * load.angle) for load in loads])
    assert abs(np.append(planets, held.spline_loads) @ (directions / abs(directions))) < 1e-6 * planets.sum()


@pytest.mark.parametrize(
    ("loading", "theory", "tolerance"),
    [(SLENDER, "plane-stress", 0.04), (SLENDER, "plane-strain", 0.04), (RABA_LOADING, "3d", 0.1), (HELICAL, "3d", 0.1)],
)
def test_meets_fe(loading, theory, tolerance):
    model = ring_model(loading, BRONZE, theory, 1.0)
    ring = HeldRing(model, Planets(9e3), [InternalSpline(loading.spline_span, 14e3)], 1.0)
    state = ring.solved()
    fe = FieldReader(loading, ring.field(state)[0], model.stations, model.cut_forces).curves().quantities(loading)
    loads = ring.holding.bearers[0].loads(state.forces["spline"])
    held = held_rim(loading, BRONZE, 9e3, 14e3, solve_contact, theory)
    assert held.spline_loads == pytest.approx(loads, abs=tolerance * loads.max())
    for name in ("outer_hoop_peak", "outer_hoop_peak_mean", "radial_lobe_amplitude"):
        assert held.quantities()[name] == pytest.approx(fe[name], rel=tolerance), name


def test_each_input_outside_the_fit_gets_a_sentence():
    assert outside_range(RABA_LOADING, STEEL, 2e4, 2e4) == []
    found = outside_range(replace(HELICAL, shares=(1.2, 1, 0.8)), BRONZE, 2e4, 1e3)
    for words in ("helix angle is 15", "over the mean is 1.2", "Poisson's ratio is 0.34", "spline's bed"):
        assert sum(words in sentence for sentence in found) == 1


def test_a_bed_must_have_stiffness():
    with pytest.raises(InputError, match="spline_stiffness"):
        held_rim(RABA_LOADING, STEEL, 2e4, 0, solve_contact)


def test_held_rings_tooth_spreads_its_load_as_a_string_on_a_bed():
    bands = held_ring._bands(RABA_LOADING, True)
    points, pushes, _ = held_ring._on_teeth(RABA_LOADING, bands, True)
    plane, lengths = held_ring.plane_constants(BRONZE, True), np.diff(bands.spans)[:, 0]
    edges, reach = np.linspace(0, 97, 971), held_ring.TOOTH_REACH * 3.25 / 0.1
    loads = np.diff(np.clip(edges, bands.spans[:, :1], bands.spans[:, 1:])) / lengths[:, None]
    string = np.array([np.full(970, -(reach**2)), 1 + reach**2 * np.r_[1, [2] * 968, 1]])
    spreading = loads @ linalg.solveh_banded(string, loads.T) / 0.1
    depths = np.abs(points[:, 1] / pushes[:, 1]) / (held_ring.CONTACT_HALF_WIDTH * 3.25)
    dents = (2 * np.log(2 * depths) - NU / (1 - NU)) * (1 - NU**2) / (np.pi * E * lengths)
    expected = held_ring._cantilever(RABA, plane, points, pushes) * spreading + np.diag(dents)
    found = held_ring._tooth_compliance(RABA, BRONZE, "3d", bands, points, pushes)
    assert found == pytest.approx(expected, abs=0.01 * expected.max())


def test_helical_loads_on_the_held_ring_are_normal_to_the_flank_and_do_their_rigid_work():
    gear = CutGear(50, 4, 40, 250, True, helix_angle=20)
    loading = replace(RABA_LOADING, gear=gear, working_pressure_angle=22, planet_span=(0, 30), spline_span=(20, 40))
    bands = held_ring._bands(loading, True)
    points, pushes, centres = held_ring._on_teeth(loading, bands, True)
    along_the_helix = np.column_stack([gear.twist_rate * points[:, ::-1] * [-1, 1], np.ones(len(points))])
    assert (pushes * along_the_helix).sum(axis=1) == pytest.approx(0, abs=1e-12)
    heights = bands.spans.mean(axis=1)
    assert centres == pytest.approx(loading.first_tooth_angle + (heights - 20) * gear.twist_rate)
    turns = np.exp(1j * (centres[bands.band] + 2 * np.pi * bands.tooth / 50))
    place, force = (turns * (xy[bands.band, 0] + 1j * xy[bands.band, 1]) for xy in (points, pushes))
    forces = np.column_stack([force.real, force.imag, pushes[bands.band, 2]])
    moments = np.cross(np.column_stack([place.real, place.imag, heights[bands.band]]), forces)
    expected = np.array([moments[:, 2], *forces.T[:2], moments[:, 1], -moments[:, 0]])
    assert np.array(held_ring._rigid_work(loading, bands, points, pushes, centres, True)) == pytest.approx(expected)


def test_held_rings_stress_of_an_even_swelling_and_curl_is_hookes():
    ring, motion = WideRing(RABA, BRONZE, "plane-stress"), np.zeros((129, 5), complex)
    motion[0, 0], motion[2, 3], floor = 1e-3, 1e-4, 113 - 3.25 * fitted_allowance(RABA)
    r = floor + (122 - floor) * (np.arange(500) + 0.5) / 500
    spaces = RABA_LOADING.first_tooth_angle + np.pi * (2 * np.arange(64) + 1) / 64
    stress = E * (1e-3 - 2e-4 * np.outer(np.sin(2 * spaces), r - 117.5)) / r
    normal, moment = ((122 - floor) * (stress * lever).mean(axis=1) for lever in (1, r - 117.5))
    kept = 1 - FITTED.relief - FITTED.teeth * RABA.covered_share - FITTED.thin * 3.25 / 9
    found = held_ring._outer_stresses(RABA_LOADING, ring, motion, 1.0)[:, 7]
    assert found == pytest.approx(normal / 9 + kept * 6 * moment / 81, abs=1e-4)


def beam_energy(gear, roll, depths, widths, crossing):
    """Twice that of a unit normal force, whose line crosses the tooth's axis at the depth `crossing`."""
    across = math.cos(gear.normal_angle(roll)) ** 2
    bending = 12 * across * (crossing - depths) ** 2 / (E * widths**3)
    return np.trapezoid(bending + (1 - across) / (E * widths) + 1.2 * across / (G * widths), depths)


def test_held_rings_tooth_is_a_beam_on_a_root_that_tilts():
    roll, outline = float(RABA.roll_length(107)), RABA.profile()[len(RABA.fillet) // 2 :]
    neck, lean = outline[0].imag, float(RABA.normal_angle(roll))
    root = math.sqrt(113**2 - neck**2)
    arm = root - RABA.base_radius / math.cos(lean)
    depths = np.linspace(0, arm, 2000)
    widths = 2 * np.interp(depths, root - outline.real, outline.imag)
    expected = beam_energy(RABA, roll, depths, widths, arm) + 18 * (arm * math.cos(lean)) ** 2 / (
        np.pi * E * 4 * neck**2
    )
    point, push = complex(RABA.flank(roll)), -complex(RABA.normal(roll))
    found = held_ring._cantilever(
        RABA, BRONZE, np.array([[point.real, point.imag]]), np.array([[push.real, push.imag, 0]])
    )
    assert found[0, 0] == pytest.approx(expected, rel=0.01)
