"""Each ring and shell formula within 1% of FE where its assumptions hold."""

import numpy as np
import pytest
from parts import BRONZE
from rings import random_loading

from analytic import PlainRing, ThinRing
from analytic.parts.ring import JoinedShell
from analytic.parts.rings.loads import PointForce
from analytic.rings.planet_rim import PlanetRim
from analytic.rings.ring_supports import shell_reactions
from fem_check import verify
from fem_check.fe.core.loads import body_load
from fem_check.fe.harmonic.fourier import solve_harmonics
from fem_check.models.pin.planet_rim import HalfRim
from fem_check.models.ring.rim import RimModel

MATERIAL = {"youngs_modulus": 113000, "poissons_ratio": 0.34}


def gaps(kind, quality="draft", **sections):
    result = verify({"kind": kind, "material": MATERIAL, **sections}, quality=quality)
    return {check.id: abs(check.discrepancy) for check in result.checks}


def worst(found, model, *skipped):
    return max(gap for name, gap in found.items() if name.startswith(model) and not name.endswith(skipped))


SLENDER = {"inner_diameter": 1998, "outer_diameter": 2002, "face_width": 2}


@pytest.mark.parametrize(("gear", "pitch", "spline"), [("ring", 1995, 2004), ("ring", 1995, 1996), ("sun", 2005, 1996)])
def test_slender_rim_with_unequal_helical_loads_and_an_uneven_spline(gear, pitch, spline):
    found = gaps(
        "rim",
        rim=SLENDER,
        teeth={"gear": gear, "pitch_diameter": pitch, "module": 1, "pressure_angle": 24, "helix_angle": 25},
        planets={"count": 4, "tangential_force": 1, "shares": [1.2, 0.9, 1.0, 0.9]},
        spline={"count": 200, "diameter": spline, "unevenness": 0.3},
    )
    # The peak under a planet is a cusp, which the harmonics of so slender a ring do not resolve.
    assert worst(found, "thin-ring", "largest", "least") < 0.01
    assert min(found["thin-ring:back_hoop_least"], found["thin-ring:back_hoop_largest"]) < 0.01


def test_books_compliance_formula_through_the_mesh_cycle():
    teeth = {"gear": "ring", "pitch_diameter": 1990, "module": 3}
    found = gaps(
        "rim",
        rim=SLENDER,
        teeth=teeth,
        planets={"count": 3, "tangential_force": 1},
        spline={"count": 300, "diameter": 2004},
    )
    assert worst(found, "book-compliance") < 0.01


def test_ring_on_a_membrane():
    found = gaps(
        "rim",
        rim={"inner_diameter": 1990, "outer_diameter": 2010, "face_width": 10},
        teeth={"gear": "ring", "pitch_diameter": 1980, "module": 2},
        planets={"count": 3, "tangential_force": 1},
        shell={"length": 4000, "thickness": 0.2},
    )
    assert worst(found, "coupled-shell", "largest", "twist", "lead_error") < 0.01


def test_curved_beam_holds_where_the_thin_ring_fails():
    found = gaps(
        "pinched-ring", ring={"inner_diameter": 180, "outer_diameter": 220, "face_width": 5}, load={"force": 9}
    )
    assert worst(found, "thick-ring") < 0.01 < 0.03 < worst(found, "thin-ring")
    thin = gaps("pinched-ring", ring={"inner_diameter": 198, "outer_diameter": 202, "face_width": 5}, load={"force": 9})
    assert worst(thin, "thin-ring") < 0.01


@pytest.mark.parametrize("seed", range(2000, 2006))
def test_fitted_stiffening_on_gears_outside_its_fit(seed):
    """The bound is the worst error of benchmarks/stiffening.py, rounded up."""
    ring = vars(random_loading(np.random.default_rng(seed)).gear)
    assert gaps("pinched-ring", "normal", ring=ring, load={"force": 9})["fitted-ring:radial_displacement_90"] < 0.04


THIN_PLANET = {"inner_diameter": 199.5, "outer_diameter": 200.5, "face_width": 10}


@pytest.mark.parametrize(("times_limit", "model"), [(0.3, "concentrated"), (12, "thin-ring-contact")])
def test_thin_planet_rim(times_limit, model):
    limit = PlanetRim(PlainRing(**THIN_PLANET), BRONZE, 0.2, 101, 20, 1).limit_load()
    planet = {"pitch_diameter": 202, "module": 0.5, "tangential_force": times_limit * limit / 2, "clearance": 0.2}
    assert worst(gaps("planet-rim", rim=THIN_PLANET, planet=planet), model) < 0.01


def test_books_wrap_angle_under_its_own_shear_flow():
    ring = PlainRing(**THIN_PLANET)
    rim = PlanetRim(ring, BRONZE, 0.2, 101, 20, 10 * PlanetRim(ring, BRONZE, 0.2, 101, 20, 1).book_limit_load())
    half = HalfRim(rim, 1, 1)
    flow = body_load(half.body, lambda points: points[..., 1:] * points[..., ::-1] * [1, -1])
    wrap = half.in_contact(flow * rim.tangential_force / flow[:, 0].sum(), 0.2)[2]
    assert rim.book_wrap() == pytest.approx(wrap, rel=0.01)


THIN_SHELL = {"mean_diameter": 400, "thickness": 0.4, "length": 12}


@pytest.mark.parametrize("far_end", ["free", "guided", "clamped"])
@pytest.mark.parametrize("load", [{"radial": 1, "torque": 1e5}, {"moment": 2}, {"radial": -1, "axial": 40}])
def test_edge_loaded_shell(far_end, load):
    load = {key: value for key, value in load.items() if (key, far_end) != ("axial", "free")}
    assert worst(gaps("shell", "normal", shell=THIN_SHELL, edge={"far_end": far_end, **load}), "short-shell") < 0.01


def test_antisymmetric_band():
    assert (
        worst(
            gaps("shell", "normal", shell=THIN_SHELL | {"length": 40}, band={"width": 9, "pressure": 1}), "short-shell"
        )
        < 0.01
    )


LONG_SHELL = {"mean_diameter": 400, "thickness": 0.4, "length": 280}


def test_periodic_load_on_a_long_shell_and_on_a_narrow_ring():
    load = {"waves": 3, "radial": 1e-6, "tangential": 2e-6, "arm": -6}
    assert worst(gaps("shell", shell=LONG_SHELL, periodic=load | {"width": 170}), "inextensional") < 0.01
    assert (
        worst(gaps("shell", shell=LONG_SHELL | {"thickness": 2, "length": 3}, periodic=load | {"width": 3}), "ring")
        < 0.01
    )


def test_pinched_cylinder():
    assert worst(gaps("shell", shell=LONG_SHELL, pinch={"force": 1e-3, "width": 180}), "inextensional") < 0.01


@pytest.mark.parametrize("crown", [{}, {"crown_radius": 5000}])
def test_misaligned_coupling_on_soft_splines_and_on_a_soft_shell(crown):
    load = {"torque": 1, "misalignment": 0.5, "count": 24, "width": 180, "diameter": 396, **crown}
    assert (
        worst(gaps("shell", shell=LONG_SHELL, misaligned=load | {"stiffness": 0.05, "torque": 50}), "flexible-shell")
        < 0.01
    )
    assert (
        worst(gaps("shell", shell=LONG_SHELL, misaligned=load | {"stiffness": 1e-6, "torque": 1e-3}), "rigid-shell")
        < 0.01
    )


def test_books_ring_on_a_shell_when_the_joint_is_kept_from_warping():
    """No rectangular rim is stiff enough sideways to do that itself, so here FE holds the joint."""
    rim, shell = PlainRing(1990, 2010, 5), JoinedShell(4000, 0.2)
    applied = [PointForce(2 * np.pi * k / 3, 990, 0, (0.4, 1, 0)) for k in range(3)]
    model = RimModel(rim, shell, BRONZE, 1)
    model.fixed[np.isclose(model.body.mesh.points, [1000, 2.5]).all(axis=1), 2] = True
    field = next(solve_harmonics(model.body, model.harmonics, model.forces(applied, 4)[None], model.fixed)[0])
    forces, angles = applied + shell_reactions(rim, BRONZE, shell, applied, coupled=False), np.linspace(0, 2, 9)
    book, free = (
        ThinRing(rim, BRONZE, [f.on(rim) for f in group], balanced=False).displacement(angles)[0]
        for group in (forces, applied)
    )
    assert np.ptp(book) < 0.7 * np.ptp(free)
    assert book == pytest.approx(model.section_motion(field, angles)[0][0], abs=0.01 * np.abs(book).max())


def test_twist_of_a_helical_ring_on_a_membrane():
    """The wall's own bending resists the twist, so the gap closes only with a very thin wall."""
    found = gaps(
        "rim",
        rim={"inner_diameter": 1970, "outer_diameter": 2030, "face_width": 30},
        teeth={"gear": "ring", "pitch_diameter": 1940, "module": 3, "helix_angle": 25},
        planets={"count": 3, "tangential_force": 1},
        shell={"length": 4000, "thickness": 0.1},
    )
    assert max(found["coupled-shell:twist"], found["coupled-shell:lead_error"]) < 0.01


@pytest.mark.parametrize("width", [0.002, 0.1])
def test_band_far_narrower_than_the_wall_keeps_its_place(width):
    shell = {"mean_diameter": 800, "thickness": 2, "length": 90}
    found = gaps("shell", shell=shell, band={"width": width, "pressure": 3 / width})
    assert max(gap for name, gap in found.items() if "deflection" in name) < 0.01
