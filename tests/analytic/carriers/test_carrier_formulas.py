"""The carrier's formulas by a second route: the displacement method, and the book's equations in numbers."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from support.parts import BRONZE

from analytic.carriers import carrier_book
from analytic.carriers.annular_plate import Footprint, couple_flexibility
from analytic.carriers.carrier_energy import FITTED, compliance
from analytic.parts.carriers.bridge import RoundBridge, SectorBridge, TrapezoidBridge
from analytic.parts.carriers.carrier import Carrier, Cheek
from analytic.parts.ring import torsion_constant

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus
FRONT, BACK = Cheek(20, 60, 90, 35, driven=True), Cheek(14, 84)
BORED = Carrier(3, 80, 96, 50, 36, False, 236, 60, 4, FRONT, BACK, SectorBridge(150, 40))
CARRIERS = {
    "bored": BORED,
    "fitted pins": replace(BORED, pins_in=True),
    "driven from both sides": replace(BORED, pins_in=True, back=replace(BACK, driven=True)),
    "bridges inside the pins": replace(BORED, planet_diameter=70, bridge=RoundBridge(30, 136)),
    "cantilever": replace(BORED, pins_in=True, back=None, bridge=None),
}


class Frame:
    """Springs between named freedoms; a motion is a mapping from them to weights."""

    def __init__(self):
        self.index = defaultdict(lambda: len(self.index))
        self.matrix = np.zeros((600, 600))

    def vector(self, motion):
        vector = np.zeros(600)
        for name, weight in motion.items():
            vector[self.index[name]] += weight
        return vector

    def add(self, flexibility, *strains):
        rows = np.array([self.vector(strain) for strain in strains])
        used = np.flatnonzero(rows.any(axis=0))
        self.matrix[np.ix_(used, used)] += rows[:, used].T @ np.linalg.inv(np.atleast_2d(flexibility)) @ rows[:, used]

    def work(self, load, gauge):
        used = np.flatnonzero(self.matrix.diagonal())
        return self.vector(gauge)[used] @ np.linalg.solve(self.matrix[np.ix_(used, used)], self.vector(load)[used])


def by_displacements(carrier):
    """One sector as a frame, with the flexibilities of docs/carrier.md. Slopes are along z."""
    frame, k, gap, count, load = Frame(), FITTED, carrier.gap, carrier.planets, {}
    posts = {"pin": carrier.pin_section} if carrier.pins_in else {}
    posts |= {"bridge": carrier.post_section} if carrier.back else {}
    radii = {"pin": carrier.centre_distance, "bridge": carrier.post_section.radius}
    near, far = sorted(radii, key=radii.get)
    ends = {}
    for name, section in posts.items():
        start = 0 if name == "pin" and carrier.back else k.fillet * carrier.fillet_radius
        end = gap - start if carrier.back else gap
        under_planet = gap / 2 + carrier.face_width * ((np.arange(60) + 0.5) / 60 - 0.5)
        z = [start, *(under_planet if name == "pin" else []), end]
        for node, length in enumerate(np.diff(z)):
            cantilever = np.array([[length**3 / 3, length**2 / 2], [length**2 / 2, length]]) / (E * section.inertia)
            cantilever[0, 0] += length / (0.85 * G * section.area)
            sway = {(name, node + 1): 1, (name, node): -1, (name, node, "slope"): -length}
            frame.add(cantilever, sway, {(name, node + 1, "slope"): 1, (name, node, "slope"): -1})
        load |= {(name, node): 1 / 60 for node in range(1, len(z) - 1)}
        ends[name] = {"front": (0, -start), "back": (len(z) - 1, gap - end)}
        if carrier.back:
            length = end - start + 0.4 * math.sqrt(section.area)
            frame.add(length / (G * section.torsion_constant), {("front", near): 1, ("back", near): -1})
    for side, cheek in carrier.cheeks.items():
        t, rim, inner = cheek.thickness, carrier.outer_diameter / 2, cheek.root_radius
        span, pin = rim - inner, carrier.pin_diameter
        soft = 1 + k.bores * (not carrier.pins_in) * pin**2 * count / (span * 2 * math.pi * radii["pin"])
        if cheek.driven:
            hub = 0.0
            if cheek.hub_length:
                polar = math.pi * (cheek.hub_diameter**4 - cheek.bore_diameter**4) / 32
                hub = (cheek.hub_length + k.hub_root * t) / (G * polar)
            frame.add(count * (hub + (inner**-2 - radii[near] ** -2) / (4 * math.pi * G * t)), {(side, near): 1})
        if carrier.back:
            between = (radii[near] ** -2 - radii[far] ** -2) / (4 * math.pi * G * t)
            frame.add(count * soft * between, {(side, far): 1, (side, near): -1})
        frame.add(k.seat * math.log(1 + span / pin) / (E * t), {(side, "seat"): 1, (side, "pin"): -radii["pin"]})
        footprints, shears, unbridged = [], [], 1
        for name, section in posts.items():
            width = math.sqrt(12 * section.inertia / section.area)
            height, free = section.area / width, 1 - count * width / (2 * math.pi * section.radius)
            footprints.append(Footprint(section.radius, height, width, midway=name == "pin"))
            shears.append(k.plate_shear * free / (G * t * width * (height + min(width, span - section.height))))
            unbridged *= free
            (node, to_face), lean = ends[name][side], (side, name, "lean")
            slide = {(name, node): 1, (name, node, "slope"): to_face, lean: -t / 2 if side == "front" else t / 2}
            slide |= {(side, "seat"): -1} if name == "pin" else {(side, name): -radii[name]}
            frame.add(k.root_slide * t / (G * (section.area + t * math.sqrt(section.area))), slide)
            frame.add(k.root_turn * t / ((t + width) * E * width * section.area), {(name, node, "slope"): 1, lean: -1})
        edge = inner - k.hub_give * t * bool(cheek.hub_length)
        plate = couple_flexibility(footprints, count, edge, rim, NU, cheek.driven) * 12 * (1 - NU**2) / (E * t**3)
        frame.add(
            plate * soft * unbridged**k.footprint + np.diag(shears), *({(side, name, "lean"): 1} for name in posts)
        )
    if not carrier.pins_in:
        to_back = (gap + carrier.front.thickness) / (2 * gap + carrier.front.thickness + carrier.back.thickness)
        load = {("front", "seat"): 1 - to_back, ("back", "seat"): to_back}
    shift = ({("back", "seat"): 1} if carrier.back else load) | {("front", "seat"): -1}
    return frame.work(load, load), frame.work(load, shift)


@pytest.mark.parametrize("name", CARRIERS)
def test_least_energy_gives_what_the_displacement_method_does(name):
    assert compliance(CARRIERS[name], BRONZE) == pytest.approx(by_displacements(CARRIERS[name]), rel=5e-4)


def test_frame_is_a_beam_between_two_end_springs():
    post, lever = BORED.post_section, 40 / 77 * (80 / BORED.post_section.radius) ** 2
    for options, length, springs in (({}, 94, (20, 14)), ({"rigid_front": True}, 74, (1e-9, 14))):
        frame, bending = Frame(), np.array([[length**3 / 3, length**2 / 2], [length**2 / 2, length]])
        frame.add(bending / (E * post.inertia), {"sway": 1, "front": -length}, {"back": 1, "front": -1})
        for side, spring in zip(("front", "back"), springs, strict=True):
            frame.add(spring * 1e-11, {side: 1})
        found = carrier_book.frame_shift(BORED, BRONZE, lambda _, cheek, __: cheek.thickness * 1e-11, **options)
        assert found == pytest.approx(lever * frame.work({"sway": 1}, {"sway": 1}), rel=1e-5)
    pin = CARRIERS["cantilever"]
    tip = 50**3 / (3 * E * math.pi * 36**4 / 64) + 50**2 * 2e-10
    assert carrier_book.frame_shift(pin, BRONZE, lambda *_: 2e-10) == pytest.approx(tip, rel=1e-3)


def test_wind_up_adds_the_torsion_of_hub_and_cheeks_to_the_shift():
    front = (45**-2 - 80**-2) / (4 * math.pi * G * 20) + 35 / (G * math.pi * (45**4 - 30**4) / 2)
    back, share = (42**-2 - 80**-2) / (4 * math.pi * G * 14), 40 / 77
    pin = CARRIERS["cantilever"]
    expected = {
        "bored": front + share * carrier_book.root_shift(BORED, BRONZE) / (3 * 80**2),
        "driven from both sides": (1 - share) ** 2 * front + share**2 * back,
        "cantilever": front + carrier_book.frame_shift(pin, BRONZE) / (3 * 80**2),
    }
    assert {name: carrier_book.wind_up(CARRIERS[name], BRONZE) for name in expected} == pytest.approx(
        expected, abs=0, rel=1e-6
    )


def test_shear_and_root_formulas_are_the_books_for_a_rectangular_bridge():
    """(2.7), (2.23), (2.27) to (2.29) and (3.7), for a bridge 24 mm wide and 30 mm high, on a circle of 95 mm."""
    bridge = TrapezoidBridge(inner_diameter=160, outer_diameter=220, inner_width=24, outer_width=24)
    carrier, lever = replace(BORED, fillet_radius=0, bridge=bridge), 40 / 77 * (80 / 95) ** 2
    height = math.hypot(110, 12) - math.hypot(80, 12)  # from corner to corner, along the radius
    width = 720 / height
    sheared = 60 / (G * (720 + torsion_constant(width, height) / 95**2))
    k_h, thickness = (3 * height / np.array([176, 152])) ** 3, np.array([20, 14])
    turn = 12 * (1 - NU**2) * 60 / (math.pi * E * height * width**2)
    roots = 60 * turn * k_h @ (0.5 + 0.15 * (width / 60) ** 2 * np.sqrt(thickness / width))
    cheeks = 0.5 * k_h @ (np.array([74, 80]) / (5.75 * thickness)) ** 3
    fit = 2 * (1 - NU**2) * 60 / (E * 720) * (1.3 / (1 - NU) + 6 * 95 / (width * math.pi) * cheeks)
    found = [
        formula(carrier, BRONZE)
        for formula in (carrier_book.bridge_shear_shift, carrier_book.root_shift, carrier_book.empirical_shift)
    ]
    assert found == pytest.approx([lever * value for value in (sheared, sheared + roots, fit)], rel=1e-5)


def test_rounded_corners_take_off_what_a_fine_grid_counts():
    bridge = TrapezoidBridge(inner_diameter=160, outer_diameter=220, inner_width=24, outer_width=24)
    x, y = np.meshgrid(80 + 30 * (np.arange(900) + 0.5) / 900, 24 * (np.arange(720) + 0.5) / 720 - 12)
    inside = np.hypot(np.maximum(abs(x - 95) - 12, 0), np.maximum(abs(y) - 9, 0)) < 3
    section, cell = bridge.section(118, 3), 1 / 900
    assert (section.area, section.radius) == pytest.approx((inside.sum() * cell, 95), rel=3e-4)
    sums = [(arm[inside] ** 2).sum() * cell for arm in (y, np.hypot(x - 95, y))]
    assert [section.inertia, section.polar_inertia] == pytest.approx(sums, rel=5e-3)


def test_plate_couples_between_two_footprints_is_that_of_twice_as_many():
    first, second = Footprint(80, 20, 24), Footprint(80, 20, 24, midway=True)
    three, six = (
        couple_flexibility([first, second], 3, 40, 110, NU, True),
        couple_flexibility([first], 6, 40, 110, NU, True),
    )
    assert three[0].sum() == pytest.approx(six[0, 0], rel=2e-3)
    assert three[1, 1] == pytest.approx(three[0, 0])
