"""Each carrier formula against FE where its assumptions hold: the test of both."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from support.parts import BRONZE

from analytic import PlainRing
from analytic.carriers import carrier_book
from analytic.carriers.annular_plate import Footprint, couple_flexibility
from analytic.carriers.carrier_energy import compliance
from analytic.parts.carriers.bridge import RoundBridge, SectorBridge, TrapezoidBridge
from analytic.parts.carriers.carrier import Carrier, Cheek
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import body_load, surface_load
from fem_check.fe.core.static import StaticModel, held, solve
from fem_check.fe.cyclic.statics import solve_cyclic
from fem_check.models.carrier import carrier_model, pin_motions
from meshes.generate.block import block_mesh
from meshes.generate.carrier import carrier_sector
from meshes.generate.outline import polar
from meshes.transform import Sector

E = BRONZE.youngs_modulus


def fe_shift(carrier, density=1.0):
    model = carrier_model(carrier, BRONZE, carrier_sector(carrier, density), [1.0] * carrier.planets)
    return pin_motions(carrier, solve_cyclic(model.body, model.sector, model.forces, model.clamped)[0])["shift"].mean()


@pytest.mark.parametrize(
    ("planets", "k1", "k2"), [(3, 0.2047, 0.0159), (4, 0.1427, 0.0061), (6, 0.0906, 0.0017), (8, 0.0668, 0.0007)]
)
def test_table_28(planets, k1, k2):
    assert carrier_book.ring_coefficients(planets) == pytest.approx((k1, k2), abs=2e-4)


def test_cheek_factors_are_the_printed_forms():
    assert carrier_book.cheek_factor(0.7, 0.7) == pytest.approx(1 + 6 * 0.7)
    assert carrier_book.cheek_factor(0, 0.7) == pytest.approx(4 * (1 - 0.75 / 1.7))


def test_slender_bridges_between_thick_cheeks_are_guided_beams():
    cheek = Cheek(30, 1900)
    carrier = Carrier(
        8, 1000, 200, 100, 30, False, 2100, 200, 0.8, replace(cheek, driven=True), cheek, RoundBridge(4, 2000)
    )
    fe = fe_shift(carrier)
    assert carrier_book.guided_beam_shift(carrier, BRONZE) == pytest.approx(fe, rel=0.02)
    assert compliance(carrier, BRONZE).shift == pytest.approx(fe, rel=0.02)


def test_slender_cantilever_pins_are_cantilever_beams():
    """(1.7) runs the pin on through its cheek, so it needs a pin too long to mesh. The energy model links the two."""
    carrier = Carrier(8, 100, 50, 30, 8, True, 230, 160, 1.5, Cheek(8, 180, driven=True))
    assert compliance(carrier, BRONZE).shift == pytest.approx(fe_shift(carrier), rel=0.02)
    endless = replace(carrier, gap=20000)
    assert carrier_book.frame_shift(endless, BRONZE) == pytest.approx(compliance(endless, BRONZE).shift, rel=0.02)


def ring_sector(inner, outer, thickness, count, across, along):
    """Bricks, centred on angle zero and finest there."""

    def place(unit):
        angle = (2 * unit[:, 1] - 1) * np.pi / count
        return np.column_stack([polar(inner + (outer - inner) * unit[:, 0], angle), thickness * (unit[:, 2] - 0.5)])

    mesh = block_mesh("hexahedron27", [across, along, 1], place)
    return Sector(
        replace(mesh, regions={**mesh.regions, "cut_start": mesh.regions["v0"], "cut_end": mesh.regions["v1"]}), count
    )


def couple_rotation(sector, footprint, clamped):
    """Work-conjugate rotation under unit couples, applied as a linear pressure through the thickness."""
    body = Body(sector.mesh, BRONZE)

    def density(points):
        radius, angle = np.hypot(points[..., 0], points[..., 1]), np.arctan2(points[..., 1], points[..., 0])
        inside = (abs(radius - footprint.radius) < footprint.height / 2) & (
            abs(angle) < footprint.width / 2 / footprint.radius
        )
        return (inside * angle / radius)[..., None] * [0, 0, 1]

    forces = body_load(body, density)
    forces /= forces[:, 2] @ np.arctan2(*sector.mesh.points[:, 1::-1].T) * footprint.radius
    field = solve_cyclic(
        body, sector, np.tile(forces, (sector.count, 1, 1)), sector.mesh.nodes("u0") if clamped else None
    )[0]
    return np.vdot(forces, field.displacement[0])


@pytest.mark.parametrize("count", [3, 5])
def test_narrow_cheek_turns_as_the_frames_ring(count):
    """This is the spring in (1.3), (1.7) and (1.8); the printed (1.6) would give a quarter of it."""
    cheek = Cheek(8, 1980, driven=True)
    carrier = Carrier(count, 1000, 100, 10, 4, True, 2020, 20, 0.5, cheek)
    rotation = couple_rotation(
        ring_sector(990, 1010, 8, count, 4, 400), Footprint(1000, 20, 2000 * np.pi / count / 200), False
    )
    assert carrier_book.ring_flexibility(carrier, cheek, BRONZE) == pytest.approx(rotation, rel=0.02)


@pytest.mark.parametrize("clamped", [False, True])
def test_thin_wide_cheek_turns_as_the_annular_plate(clamped):
    footprint = Footprint(75, 20, 75 * np.pi / 2 * 12 / 60)
    rotation = couple_rotation(ring_sector(50, 100, 0.5, 4, 40, 60), footprint, clamped)
    scaled = couple_flexibility([footprint], 4, 50, 100, 0.34, clamped)[0, 0]
    assert scaled * 12 * (1 - 0.34**2) / (E * 0.5**3) == pytest.approx(rotation, rel=0.02)


def test_narrow_plate_is_the_ring():
    ring, (k1, k2) = PlainRing(1996, 2004, 0.01), carrier_book.ring_coefficients(3)
    plate = (
        couple_flexibility([Footprint(1000, 4, 20)], 3, 998, 1002, 0.34, False)[0, 0] * 12 * (1 - 0.34**2) / (E * 1e-6)
    )
    assert plate == pytest.approx(
        1000 * (k1 / (E * ring.out_of_plane_inertia) + k2 / (BRONZE.shear_modulus * ring.torsion_constant)), rel=0.025
    )


def test_short_bridge_between_rigid_cheeks_shears_and_twists():
    cheek, bridge = Cheek(10, 100), TrapezoidBridge(180, 20, 20, 220)
    carrier = Carrier(3, 100, 50, 0.2, 20, False, 240, 0.2, 0.01, replace(cheek, driven=True), cheek, bridge)
    ends = (1 - np.cos(np.linspace(0, np.pi, 17))) / 2
    body = Body(block_mesh("hexahedron20", [ends, ends, 1], lambda u: u * [20, 20, 0.2] + [90, -10, 0]), BRONZE)
    prescribed, top = held(body, w0="xyz"), body.mesh.nodes("w1")
    prescribed[top] = np.cross([0, 0, 1e-2], body.mesh.points[top])  # a shift of 1 mm on the pin circle
    force = 2 * solve(StaticModel(body, 0 * body.mesh.points, prescribed)).strain_energy
    assert carrier_book.bridge_shear_shift(carrier, BRONZE) / carrier.back_share == pytest.approx(1 / force, rel=0.02)


def test_cheek_twists_under_a_load_spread_round_the_pin_circle():
    sector = ring_sector(30, 80, 7, 24, 10, 2)
    body = Body(sector.mesh, BRONZE)
    forces = surface_load(body, "u1", lambda points, _: np.cross([0, 0, 1], points) / (80**2 * 2 * np.pi * 80 * 7))
    field = solve_cyclic(body, sector, np.tile(forces, (24, 1, 1)), sector.mesh.nodes("u0"))[0]
    assert 24 * np.vdot(forces, field.displacement[0]) == pytest.approx(
        carrier_book.cheek_torsion(30, 80, 7, BRONZE), rel=0.002
    )


def test_root_rotation_is_the_chord_slope_of_a_half_plane():
    near = np.linspace(0, 0.5, 21)
    ends = np.append(near, 0.5 + np.geomspace(0.01, 99.5, 25)) / 100
    body = Body(
        block_mesh("quad8", [ends, np.append(0, np.geomspace(1e-4, 1, 30))], lambda u: 100 * u), BRONZE, "plane-strain"
    )
    forces = surface_load(body, "v0", lambda points, _: 12 * points[..., :1] * (points[..., :1] < 0.5) * [0, 1])
    field = solve(StaticModel(body, forces, held(body, u0="y", v1="xy"))).field
    assert field.sample(np.array([[0.5, 0]])).displacement[0, 1] / 0.5 == pytest.approx(
        carrier_book.root_rotation(1, 1, BRONZE), rel=0.02
    )


@pytest.mark.parametrize(
    ("bridge", "area", "inertia"),
    [
        (RoundBridge(20, 200), np.pi * 100, np.pi * 20**4 / 64),
        (TrapezoidBridge(180, 12, 12, 220), 240, 20 * 12**3 / 12),
        (SectorBridge(160, 30), np.pi / 12 * (120**2 - 80**2), (120**4 - 80**4) / 8 * (np.pi / 6 - 0.5)),
    ],
)
def test_section_properties(bridge, area, inertia):
    section = bridge.section(120, 0)
    assert (section.area, section.inertia) == pytest.approx((area, inertia), rel=1e-4)


@pytest.mark.parametrize("rigid_front", [False, True])
def test_slender_frame_as_a_whole(rigid_front):
    """(1.3) and (1.8): flat bridges between narrow rings, the front one floating or clamped.

    The rings are large because the formula leaves out the twist of the bridges, which falls as (gap / radius)^2.
    """
    count, inner, outer, thickness, gap, width = 8, 2985, 3015, 3, 200, 4.0
    half, rest = width / (inner + outer) / (2 * np.pi / count), np.geomspace(0.002, 0.5, 14)
    around = np.concatenate(
        [0.5 - half - rest[::-1] * (1 - 2 * half), [0.5 - half, 0.5 + half], 0.5 + half + rest * (1 - 2 * half)]
    )
    posts = thickness + gap * (1 - np.cos(np.linspace(0, np.pi, 11))) / 2
    heights = np.concatenate([[0], posts, [gap + 2 * thickness]])

    def place(unit):
        return np.column_stack(
            [
                polar(inner + (outer - inner) * unit[:, 0], (unit[:, 1] - 0.5) * 2 * np.pi / count),
                heights[-1] * unit[:, 2],
            ]
        )

    mesh = block_mesh("hexahedron27", [4, around, heights / heights[-1]], place)
    _, y, z = mesh.points[mesh.cells["hexahedron27"][:, -1]].T
    solid = (np.abs(y) < width / 2) | (np.abs(z - heights[-1] / 2) > gap / 2)
    regions = {"cut_start": mesh.regions["v0"], "cut_end": mesh.regions["v1"]}
    mesh = replace(
        mesh, cells={"hexahedron27": mesh.cells["hexahedron27"][solid]}, regions=regions
    ).without_loose_nodes()
    material = replace(BRONZE, poissons_ratio=0.0)  # else so flat a bridge bends as a plate, not as a beam

    def on_cheek(points, middle):
        return (np.abs(points[..., 1:2]) < width / 2) * (np.abs(points[..., 2:] - middle) < thickness / 2) * [0, 1, 0]

    body = Body(mesh, material)
    front, back = (
        body_load(body, partial(on_cheek, middle=middle)) for middle in (thickness / 2, heights[-1] - thickness / 2)
    )
    forces = (back - front) / back.sum()
    clamped = np.flatnonzero(mesh.points[:, 2] < thickness * 1.001) if rigid_front else None
    field = solve_cyclic(body, Sector(mesh, count), np.tile(forces, (count, 1, 1)), clamped)[0]

    # The book runs its frame to the cheeks' outer faces; a slender frame ends at their mid-planes.
    clear = gap - thickness * (0.5 if rigid_front else 1)
    cheek = Cheek(thickness, 2 * inner)
    bridge = TrapezoidBridge(2 * inner + 0.01, width, width)
    carrier = Carrier(
        count,
        (inner + outer) / 2,
        100,
        100,
        4,
        False,
        2 * outer,
        clear,
        0.001,
        replace(cheek, driven=True),
        cheek,
        bridge,
    )
    shift = carrier_book.frame_shift(carrier, material, rigid_front=rigid_front) / carrier.back_share
    assert shift > 2 * carrier_book.guided_beam_shift(carrier, material) / carrier.back_share
    assert shift == pytest.approx(np.vdot(forces, field.displacement[0]), rel=0.03)


def test_feeding_the_bridges_midway_is_a_rigid_front_at_half_the_gap():
    cheek = Cheek(10, 120)
    carrier = Carrier(3, 100, 50, 20, 20, False, 240, 60, 1, replace(cheek, driven=True), cheek, RoundBridge(20, 200))
    half = carrier_book.frame_shift(replace(carrier, gap=30), BRONZE, rigid_front=True)
    assert carrier_book.frame_shift(carrier, BRONZE, fed_midway=True) == pytest.approx(half)
