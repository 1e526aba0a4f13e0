"""The planets' bearings, their pins and the carrier.

A bearing is a set of radial springs that only push, between patches of the bore and of the pin: the rollers' stiffness,
or for a plain bearing the compliance that the meshes do not resolve. A pin is part of the carrier, or loose in it.
"""

import math
from functools import partial

import numpy as np

from analytic.parts.stages.gearbox import Gearbox
from analytic.parts.stages.train import pin_load
from fem_check.fe.contact.condensed_body import SHIFT_X, SHIFT_Y, TILT_X, TILT_Y, CondensedBody
from fem_check.fe.contact.point_loads import PointLoads, spread
from fem_check.fe.contact.system import Joint, Member
from fem_check.fe.core.body import Body
from fem_check.fe.core.lines import interval_shares
from fem_check.models.gear.meshed_gear import MeshedGear, slices
from fem_check.models.patches import RADIAL, edges, patches, skin
from fem_check.results.refinement import Discretisation
from meshes.generate.block import revolved
from meshes.generate.carrier import carrier_sector
from meshes.generate.grading import graded_stations
from meshes.generate.outline import as_complex
from meshes.generate.tooth import PINHOLE
from meshes.transform import Sector

CARRIER = "carrier"
CARRIER_DENSITY = 0.85
"""The carrier's mesh density over the gears'. Only its stiffness counts here, which needs fewer cells than stress."""


class BoreLoads:
    """Outward pressures on a gear's bore, in the axial `bands`. They are sums of loads on its nodes, the `basis`."""

    def __init__(self, gear: MeshedGear, bands: np.ndarray) -> None:
        self.gear, self._bands = gear, bands
        nodes = gear.section.mesh.nodes("seat")
        places = as_complex(gear.section.mesh.points[nodes])
        order = np.argsort(np.angle(places))
        self._angles = np.angle(places[order])
        outward = np.column_stack([np.cos(self._angles), np.sin(self._angles), np.zeros(len(nodes))])
        forces = np.tile(np.eye(len(nodes))[..., None] * outward, (len(bands), 1, 1))
        self.basis = PointLoads.of(gear.swept(nodes[order], forces, np.repeat(bands, len(nodes), axis=0)))

    def action(self, arcs: np.ndarray) -> PointLoads:
        """Forces of 1 N, each spread between two angles (arc, 2) of the whole gear; numbered by arc, then by band."""
        gear, pitch, band = self.gear, self.gear.gear.pitch_angle, np.tile(np.arange(len(self._bands)), len(arcs))
        twists = gear.twist * (self._bands.mean(axis=1, keepdims=True) - gear.middle)
        angles = np.repeat(arcs, len(self._bands), axis=0) - twists[band]
        first = np.rint(angles[:, 0] / pitch).astype(int)
        counts = np.rint(angles[:, 1] / pitch).astype(int) - first + 1
        point = np.repeat(np.arange(len(angles)), counts)
        teeth = first[point] + np.arange(len(point)) - np.repeat(np.cumsum(counts) - counts, counts)
        low, high = (angles[point] - pitch * teeth[:, None]).T
        shares = interval_shares(self._angles, low, high, gear.order) / (high - low)[:, None]
        piece, node = np.nonzero(shares)
        load = band[point[piece]] * len(self._angles) + node
        return PointLoads(self.basis.loads, load, teeth[piece], point[piece], shares[piece, node], len(angles))


class CarrierAssembly:
    """The carrier with its pins and bearings. With a 2D `planet`, pins and carrier are rigid.

    A pin's x points away from the sun, and its z is the carrier's. Angles round the pin count from that x.
    The keywords are as in `GearboxModel`.
    """

    def __init__(
        self,
        box: Gearbox,
        planet: MeshedGear,
        density: float,
        *,
        vibrates: bool = False,
        grade: Discretisation | None = None,
        fields: bool = True,
    ) -> None:
        self.box, self._density, self._grade, flat = box, density, grade, planet.stations is None
        self._condensed = partial(CondensedBody, vibrates=vibrates, fields=fields)
        self.rise = (box.carrier.gap - box.face_width) / 2
        """The carrier's z at the planets' front face."""
        tangential, outward = pin_load(box.train)
        pushed = math.atan2(-box.sense * tangential, outward)
        fine = density * (3 if flat else 1)
        # Rollers bear over half the bore, so for them an arc ends at each quarter.
        self._arcs = pushed + math.pi + (edges(-np.pi, np.pi, 4 * round(4 * fine)) if box.bearing.rows else _arcs(fine))
        self._bands = _bands(box, density, flat)
        self.bore = BoreLoads(planet, self._bands)
        self.members: dict[str, Member] = {}
        self.joints: dict[str, Joint] = {}
        """The seats of loose pins in the carrier."""
        self._on_pins: list[dict[str, PointLoads]] = [{} for _ in box.pin_angles]
        if not flat:
            self._build(pushed + _arcs(density))

    @property
    def lasting(self) -> list[PointLoads]:
        """The actions that are the same in every position."""
        return [action for on_pin in self._on_pins for action in on_pin.values()]

    def bearing(self, index: int, turn: float) -> Joint:
        """The joint of planet `index`, turned by `turn`, with its pin. Pressure passes radially from bore to pin."""
        bearing, arcs = self.box.bearing, np.repeat(self._arcs, len(self._bands), axis=0)
        planet, bands = self.bore.gear, np.tile(self._bands, (len(self._arcs), 1))
        on_planet = self.bore.action(self._arcs + self.box.pin_angles[index] - turn)
        widths = np.diff(arcs)[:, 0]
        if bearing.rows:
            # Half of the rollers bear, and cos² has the integral pi / 2 there. An arc's pressure sums to its chord.
            springs = np.sinc(widths / (2 * np.pi)) ** 2 * len(self._bands) * np.pi / (2 * bearing.stiffness * widths)
        else:
            sizes = np.column_stack([widths * planet.gear.seat_radius, np.diff(bands)])
            springs = skin(sizes, planet.material.youngs_modulus)
        actions = {f"planet {index + 1}": on_planet, **self._on_pins[index]}
        return Joint(actions, np.full(len(arcs), bearing.clearance), springs)

    def _build(self, seat_arcs: np.ndarray) -> None:
        box, carrier, numbers = self.box, self.box.carrier, range(1, self.box.train.planets + 1)
        sector = carrier_sector(carrier, *(self._grade or (CARRIER_DENSITY * self._density, None)))
        radius, centre = np.full((1, 2), carrier.pin_diameter / 2), np.array([carrier.centre_distance, 0, 0])
        under_planet = patches(radius, self._arcs, self._bands + self.rise, (5, 5))
        if box.pin is None:
            on_carrier = spread(sector, under_planet.places + centre, under_planet.forces(-RADIAL))
            self._on_pins = [{CARRIER: on_carrier.shifted(number - 1)} for number in numbers]
        else:
            assert carrier.back
            plates = ((-carrier.front.thickness, 0.0), (carrier.gap, carrier.gap + carrier.back.thickness))
            seats = patches(
                radius, seat_arcs, np.vstack([slices(span, round(2 * self._density)) for span in plates]), (5, 5)
            )
            pin = self._pin_sector(plates[0][0], plates[1][1])
            from_planet, from_seats = (spread(pin, at.places, at.forces(-RADIAL)) for at in (under_planet, seats))
            on_carrier = spread(sector, seats.places + centre, seats.forces(RADIAL))
            body = self._condensed(Body(pin.mesh, box.material), pin, [[from_planet], [from_seats]])
            gaps, springs = (
                np.full(len(seats.sizes), box.seat_clearance),
                skin(seats.sizes[:, 1:], box.material.youngs_modulus),
            )
            for number in numbers:
                name = f"pin {number}"
                self.members[name] = Member(body, [SHIFT_X, SHIFT_Y, TILT_X, TILT_Y])
                self._on_pins[number - 1] = {name: from_planet}
                actions = {name: from_seats, CARRIER: on_carrier.shifted(number - 1)}
                self.joints[f"seat {number}"] = Joint(actions, gaps, springs)
        frame, clamped = Body(sector.mesh, box.material), sector.mesh.nodes("support")
        self.members[CARRIER] = Member(self._condensed(frame, sector, [[on_carrier]], clamped))

    def _pin_sector(self, start: float, end: float) -> Sector:
        pin, density = self.box.pin, self._density
        assert pin
        outer = pin.outer_diameter / 2
        inner = max(pin.inner_diameter / 2, PINHOLE * outer)
        depths = np.linspace(0, 1, 1 + round(2.5 * density)) ** 1.6
        marks = np.array([0, self.box.carrier.gap]) - start
        heights = start + graded_stations(end - start, list(marks), outer / 2.5, 1.2 * outer, density)
        return revolved((outer - (outer - inner) * depths)[::-1], heights, 2 * round(8 * density), 1)


def _bands(box: Gearbox, density: float, flat: bool) -> np.ndarray:
    """The spans (band, from and to) of a bearing's springs along the pin.

    Each of two rows is one spring, and the pair carries the planet's tipping. A single row has to carry that within
    its own width, so it is divided.
    """
    if flat or not box.bearing.rows:
        return slices((0, box.face_width), 1 if flat else round(4.5 * density))
    rows = box.bearing.rows
    return np.array(rows) if len(rows) > 1 else edges(*rows[0], round(3 * density))


def _arcs(density: float) -> np.ndarray:
    """Arcs round a whole circle, (arc, from and to), three times as short at the angle 0 as opposite it."""
    even = np.linspace(-np.pi, np.pi, 2 * round(6.5 * density) + 2)
    ends = even - 0.5 * np.sin(even)
    return np.column_stack([ends[:-1], ends[1:]])
