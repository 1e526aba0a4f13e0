"""One consistent model of a carrier, by least complementary energy.

Bridges and bonded pins bend, shear and twist. Each cheek bends as an annular plate, shears
across its thickness, twists and distorts in its plane, and deforms locally under each root. Every effect
is a flexibility times the square of a force. The forces are linear in the load and a few redundants,
which follow from one small linear system. docs/carrier.md lists the terms and the model's range.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

import numpy as np

from analytic.carriers.annular_plate import Footprint, couple_flexibility
from analytic.carriers.carrier_book import cheek_torsion, hub_torsion
from analytic.parts.carriers.bridge import SectionProperties
from analytic.parts.carriers.carrier import Carrier, Cheek
from analytic.parts.material import Material

__all__ = ["Compliance", "compliance"]


class Constants(NamedTuple):
    """Corrections to beam and plate theory, fitted to FE by benchmarks/carrier_model.py."""

    fillet: float
    """Fillet radii by which each fillet shortens a post."""
    footprint: float
    """Power of the unbridged share of the circle, by which roots stiffen the plate."""
    bores: float
    """Softening of a cheek by empty pin bores."""
    hub_give: float
    """Cheek thicknesses by which the plate's clamped edge lies inside a hub."""
    plate_shear: float
    root_turn: float
    root_slide: float
    seat: float
    """Factor on the cheek's in-plane distortion round a pin."""
    hub_root: float


FITTED = Constants(0.81, 1.05, 1.56, 0.45, 0.89, 3.77, 0.11, 0.24, 0.23)


class Compliance(NamedTuple):
    """A carrier's displacements in mm, for a load of 1 N on every pin.

    Source: the result of `compliance`.
    """

    travel: float
    """Tangential displacement of a planet."""
    shift: float
    """The back cheek's tangential shift against the front one."""


# A force or moment is a vector (8,): its coefficients on two applied loads, and then on six redundants.
_LOAD, _PROBE = 0, 1
_APPLIED, _UNKNOWNS = 2, 8

Effect = Literal[
    "twist", "bending", "shear", "roots", "torsion", "distortion", "back plate", "front plate", "plate shear"
]
"""The first three are of bridges and pins, and the others of cheeks."""

_Term = tuple[Effect, np.ndarray]
"""An effect, and twice its energy in one place, as (8, 8)."""


def _term(effect: Effect, flexibility: float, force: np.ndarray) -> _Term:
    return effect, flexibility * np.outer(force, force)


class _Post(NamedTuple):
    """A post's forces: shear and moment at its back end (z = gap), torque, and the load along the planet."""

    section: SectionProperties
    shear: np.ndarray
    moment: np.ndarray
    torque: np.ndarray
    load: np.ndarray
    is_pin: bool


def compliance(carrier: Carrier, material: Material, constants: Constants = FITTED) -> Compliance:
    """A planet's travel and the cheeks' shift in mm/N, with every part of the carrier elastic.

        2 U = sum c_i F_i^2 = x' H x,    x = (applied loads a, redundants r)
        compliance = H_aa - H_ar H_rr^-1 H_ra

    The c_i are the flexibilities that the module lists. The wind-up in rad/(N mm) is travel / (planets
    centre_distance^2).
    Range: `FITTED_RANGE` of `analytic.carriers.carrier_range`.
    Source: least complementary energy. The nine `constants` are fitted to FE; docs/carrier.md gives the errors.
    """
    energies = Energies(carrier, material, constants)
    return energies.compliance(energies.effects)


class Energies:
    """The model's energy by effect, so that any of the effects can be made rigid."""

    def __init__(self, carrier: Carrier, material: Material, constants: Constants = FITTED) -> None:
        posts, direct = _statics(carrier)
        terms = [term for post in posts for term in _post_terms(carrier, material, constants, post)]
        for name, cheek in carrier.cheeks.items():
            terms += _cheek_terms(carrier, material, constants, cheek, name == "front", posts, direct[name])
        self._forms: dict[Effect, np.ndarray] = defaultdict(lambda: np.zeros((_UNKNOWNS, _UNKNOWNS)))
        for effect, form in terms:
            self._forms[effect] += form
        self.effects = frozenset(self._forms)

    def compliance(self, effects: Collection[Effect]) -> Compliance:
        """The compliance with only these effects elastic, among them "bending" or "shear".

        The posts always twist, since one that could not would lock the cheeks together.
        """
        energy = np.sum([form for name, form in self._forms.items() if name in effects or name == "twist"], axis=0)
        redundants = _APPLIED + np.flatnonzero(np.diagonal(energy)[_APPLIED:])  # those that do work here
        coupling = energy[redundants, :_APPLIED]
        relief = coupling.T @ np.linalg.solve(energy[np.ix_(redundants, redundants)], coupling)
        reduced = energy[:_APPLIED, :_APPLIED] - relief
        return Compliance(travel=float(reduced[_LOAD, _LOAD]), shift=float(reduced[_LOAD, _PROBE]))


def _statics(carrier: Carrier) -> tuple[list[_Post], dict[str, np.ndarray]]:
    """The forces on one pin and one bridge, and those that act directly on each cheek at the pin."""
    # `probe` is a pair of opposed unit forces, which do work on the shift.
    load, probe, bridge_moment, bridge_torque, pin_shear, pin_moment, pin_torque, back_support = np.eye(_UNKNOWNS)
    zero = np.zeros(_UNKNOWNS)
    if carrier.back is None:
        return [_Post(carrier.pin_section, zero, zero, zero, load + probe, is_pin=True)], {"front": -probe}

    pins = [_Post(carrier.pin_section, pin_shear, pin_moment, pin_torque, load, is_pin=True)] if carrier.pins_in else []
    on_bores = zero if carrier.pins_in else load
    direct = {"front": (1 - carrier.back_share) * on_bores - probe, "back": carrier.back_share * on_bores + probe}
    # The bridge's shear balances the back cheek about the carrier's axis.
    radius, section = carrier.centre_distance, carrier.post_section
    into_support = back_support if carrier.back.driven else zero
    into_pins = sum(radius * pin.shear + pin.torque for pin in pins)
    bridge_shear = (radius * direct["back"] - into_support - into_pins - bridge_torque) / section.radius
    return [*pins, _Post(section, bridge_shear, bridge_moment, bridge_torque, zero, is_pin=False)], direct


def _post_terms(carrier: Carrier, material: Material, k: Constants, post: _Post) -> Iterator[_Term]:
    """Bending and shear at Gauss points along a post, and then its twist."""
    gap, face, section = carrier.gap, carrier.face_width, post.section
    filleted = not post.is_pin or carrier.back is None
    start = k.fillet * carrier.fillet_radius if filleted else 0.0
    end = gap if carrier.back is None else gap - start
    planet_end = (gap + face) / 2
    nodes, weights = np.polynomial.legendre.leggauss(24)
    for z, step in zip(start + (nodes + 1) * (end - start) / 2, weights * (end - start) / 2, strict=True):
        loaded_length = min(max(planet_end - z, 0), face)  # between z and the back cheek
        load_beyond = post.load * loaded_length / face
        moment = post.moment + post.shear * (gap - z) + load_beyond * (planet_end - loaded_length / 2 - z)
        yield _term("bending", step / (material.youngs_modulus * section.inertia), moment)
        yield _term("shear", step / (0.85 * material.shear_modulus * section.area), post.shear + load_beyond)
    twisted_length = end - start + 0.4 * math.sqrt(section.area)  # the twist runs on into the cheeks
    yield _term("twist", twisted_length / (material.shear_modulus * section.torsion_constant), post.torque)


def _cheek_terms(
    carrier: Carrier,
    material: Material,
    k: Constants,
    cheek: Cheek,
    front: bool,
    posts: list[_Post],
    direct: np.ndarray,
) -> list[_Term]:
    """The terms of one sector of a cheek. `direct` acts on it at the pin."""
    count, gap, thickness, rim = carrier.planets, carrier.gap, cheek.thickness, carrier.outer_diameter / 2
    modulus, shear_modulus, nu = material.youngs_modulus, material.shear_modulus, material.poissons_ratio
    pin_radius, bridge_radius = carrier.centre_distance, carrier.post_section.radius
    span, pitch = rim - cheek.root_radius, 2 * math.pi * pin_radius / count
    softening = 1.0 if carrier.pins_in else 1 + k.bores * carrier.pin_diameter**2 / (span * pitch)

    # Under each root: shear across the cheek, and the local turn and slide.
    terms: list[_Term] = []
    footprints, couples, unbridged = [], [], 1.0
    at_pin, at_bridge, twist = direct, np.zeros(_UNKNOWNS), np.zeros(_UNKNOWNS)
    for post in posts:
        if front:
            force, root_moment = post.shear + post.load, post.moment + post.shear * gap + post.load * gap / 2
            couple, twist = root_moment + force * thickness / 2, twist + post.torque
        else:
            force, root_moment = -post.shear, -post.moment
            couple, twist = root_moment - force * thickness / 2, twist - post.torque
        if post.is_pin:
            at_pin = at_pin + force
        else:
            at_bridge = at_bridge + force
        section = post.section
        width = math.sqrt(12 * section.inertia / section.area)  # of the rectangle that bends alike
        height = section.area / width
        open_share = 1 - width * count / (2 * math.pi * section.radius)
        sheared_height = height + min(width, span - section.height)
        plate_shear = k.plate_shear * open_share / (shear_modulus * thickness * width * sheared_height)
        turn = k.root_turn * thickness / (thickness + width) / (modulus * width * section.area)
        slide = k.root_slide * thickness / (shear_modulus * (section.area + thickness * math.sqrt(section.area)))
        terms += [
            _term("plate shear", plate_shear, couple),
            _term("roots", turn, root_moment),
            _term("roots", slide, force),
        ]
        footprints.append(Footprint(section.radius, height, width, midway=post.is_pin))
        couples.append(couple)
        unbridged *= open_share

    # In the cheek's plane: torsion of the hub and of two annuli, and distortion round the pin.
    torque = pin_radius * at_pin + bridge_radius * at_bridge + twist
    near, far = sorted((pin_radius, bridge_radius))
    outer_torque = bridge_radius * at_bridge if bridge_radius > pin_radius else pin_radius * at_pin
    hub = hub_torsion(cheek, material) * (1 + k.hub_root * thickness / (cheek.hub_length or math.inf))
    inner_annulus = cheek_torsion(cheek.root_radius, max(near, cheek.root_radius), thickness, material)
    terms += [
        _term("torsion", count * (hub + inner_annulus), torque),
        _term("torsion", count * softening * cheek_torsion(near, far, thickness, material), outer_torque),
        _term("distortion", k.seat * math.log(1 + span / carrier.pin_diameter) / (modulus * thickness), at_pin),
    ]

    # Out of its plane: a plate under the couples about its mid-plane.
    inner, has_hub = cheek.root_radius, cheek.hub_diameter is not None
    if has_hub:
        inner = max(inner - k.hub_give * thickness, inner / 2)
    rigidity = modulus * thickness**3 / (12 * (1 - nu**2))
    plate = couple_flexibility(footprints, count, inner, rim, nu, cheek.driven or has_hub) / rigidity  # (post, post)
    bending = np.transpose(couples) @ plate @ np.array(couples)
    return [*terms, ("front plate" if front else "back plate", bending * unbridged**k.footprint * softening)]
