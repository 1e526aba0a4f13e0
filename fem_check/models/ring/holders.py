"""What holds a ring gear, as joints between it and its mates or the ground.

Splines and lugs only push, through an elastic foundation or against a meshed hub. Bolts are springs to the ground.
A press fit sticks where it bears. A flange or a tube is an elastic body, bonded to the ring and clamped at its far end.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from analytic.parts.material import Material
from analytic.parts.rings.holders import Bolts, Fit, Flange, Holder, InternalSpline, Lugs, Tube
from fem_check.fe.contact.condensed_body import AXIAL, SHIFT_X, SHIFT_Y, SPIN, TILT_X, TILT_Y, CondensedBody
from fem_check.fe.contact.point_loads import PointLoads, spread, stacked
from fem_check.fe.contact.system import Joint, Member, families
from fem_check.fe.core.body import Body
from fem_check.models.gear.meshed_gear import MeshedGear, slices
from fem_check.models.patches import ALONG, RADIAL, TANGENTIAL, Patches, edges, patches, skin
from fem_check.models.ring.tractions import across_arc, along_bands
from meshes.generate.block import divided, revolved
from meshes.generate.grading import graded_stations
from meshes.generate.outline import polar
from meshes.generate.tooth import tooth_sector
from meshes.transform import Sector, turn

RING = "ring"
_BONDED = (RADIAL, TANGENTIAL, ALONG)


@dataclass(frozen=True, eq=False)
class Mate:
    """An elastic body that is clamped on the region `held`."""

    body: Body
    sector: Sector
    held: str


@dataclass(frozen=True, eq=False)
class Bearers:
    """The teeth, lugs, bolts or arcs among which a holder shares the torque."""

    joint: str
    angles: np.ndarray
    bearer: np.ndarray
    """For each point of the joint, the index of its bearer."""
    drive: np.ndarray
    """For each point, the share of its force that counts toward its bearer's load; coast flanks count against it."""

    def loads(self, forces: np.ndarray) -> np.ndarray:
        return np.bincount(self.bearer, self.drive * forces, len(self.angles))


def slip_warnings(holders: Sequence[Holder], needed: float) -> list[str]:
    """A warning if a fit has less friction than is `needed` for sticking."""
    return [
        f"The fit is solved as sticking, but needs a friction of {needed:.2g} where it has {fit.friction:g}: "
        "it would slip there, and creep as the planets pass."
        for fit in holders
        if isinstance(fit, Fit) and needed > fit.friction > 0
    ]


@dataclass
class Holding:
    """All that holds the ring `RING`, whose planets push it toward larger angles if `sense` is 1."""

    ring: MeshedGear
    spline_roll: float
    density: float
    sense: int = 1
    joints: dict[str, Joint] = field(default_factory=dict)
    mates: dict[str, Mate] = field(default_factory=dict)
    bearers: list[Bearers] = field(default_factory=list)
    held_axially: bool = False
    repeats: bool = True
    """Whether the support is the same from one tooth to the next."""
    corners: list[tuple[str, float]] = field(default_factory=list)
    """The joints that end in a sharp corner on the ring's outside, each with the z of that corner."""

    def hold(self, holders: Sequence[Holder]) -> "Holding":
        for holder in holders:
            match holder:
                case InternalSpline():
                    self._spline(holder)
                case Lugs():
                    self._lugs(holder)
                case Bolts():
                    self._bolts(holder)
                case Fit():
                    self._fit(holder)
                case Flange():
                    self._flange(holder)
                case Tube():
                    self._tube(holder)
        # A spline in the ring's own helical teeth takes their thrust; anything else needs a shoulder for it.
        if self.ring.twist and not self.held_axially and set(self.joints) != {"spline"}:
            self._shoulder()
        return self

    @property
    def freedoms(self) -> list[int]:
        """The rigid freedoms in which the ring is loaded or held."""
        tilts = [] if self._flat else [TILT_X, TILT_Y]
        return [SHIFT_X, SHIFT_Y, *[AXIAL] * self.held_axially, *tilts, SPIN]

    def members(self, others: Sequence["Holding"] = (), *, vibrate: bool = False) -> dict[str, Member]:
        """The mates, condensed for these joints and for those of `others`, which have the same holders."""
        joints, members = [holding.joints for holding in (self, *others)], {}
        for name, mate in self.mates.items():
            clamped = mate.sector.mesh.nodes(mate.held)
            members[name] = Member(
                CondensedBody(mate.body, mate.sector, families(joints, [name]), clamped, vibrates=vibrate)
            )
        return members

    def friction_needed(self, forces: np.ndarray) -> float:
        """The shear over the pressure in the worst pitch of the fit, under these forces at its points."""
        pressing, teeth = ~np.asarray(self.joints["fit"].bonded), self.ring.gear.teeth
        pressures, shears = (np.abs(forces[part]).reshape(teeth, -1).sum(axis=1) for part in (pressing, ~pressing))
        return float((shears[pressures > 0] / pressures[pressures > 0]).max(initial=0))

    @property
    def _flat(self) -> bool:
        return self.ring.stations is None

    def _bands(self, span: tuple[float, float], per_density: float = 3) -> np.ndarray:
        """Bands across a span: more where it is long against sqrt(r t), over which the rim bends as a shell."""
        rim = self.ring.gear.rim
        lengths = (span[1] - span[0]) / math.sqrt(rim.mean_radius * rim.thickness)
        return slices(span, 1 if self._flat else round(self.density * per_density * min(max(lengths, 1), 2)))

    def _spread(self, surface: Patches, direction: np.ndarray) -> PointLoads:
        return spread(self.ring.sector, surface.places, surface.forces(direction), self.ring.twist)

    def _on_face(self, radii: np.ndarray, height: float) -> Patches:
        """Patches of one pitch on a face, with the more points the higher the ring's order is."""
        count = 4 * (self.ring.order - 1)
        return patches(radii, self._arcs(), np.array([[height, height]]), (count, count))

    def _on_outside(self, bands: np.ndarray, ways: Sequence[np.ndarray]) -> PointLoads:
        """Even tractions on one pitch of the ring's outside, numbered by way, arc and band."""
        arcs = self._arcs()
        x, weights = across_arc(self.ring, arcs[0, 1] - arcs[0, 0])
        around = arcs[:, :1] + np.diff(arcs) * (x + 1) / 2
        forces = np.concatenate([turn(way, around) * weights[:, None] for way in ways])
        places = polar(self.ring.gear.seat_radius, np.tile(around, (len(ways), 1)))
        return along_bands(self.ring, places, forces, bands)

    def _spline(self, spline: InternalSpline) -> None:
        ring, gear, bands = self.ring, self.ring.gear, self._bands(spline.span, 2 if spline.hub else 3)
        sides = [self.sense] + [-self.sense] * (spline.backlash is not None)
        if spline.hub is None:
            assert spline.stiffness
            loads = [ring.on_foundation(side, np.full(len(bands), self.spline_roll), bands) for side in sides]
            actions = {RING: stacked([PointLoads.of(on_side) for on_side in loads])}
            springs = 1 / (spline.stiffness * math.cos(gear.base_helix_angle) * np.diff(bands)[:, 0])
        else:
            stations = None if self._flat else np.append(bands[:, 0], bands[-1, 1])
            section = tooth_sector(spline.hub, 0.6 * self.density, 0.2 * spline.hub.depth, fillet_cells=1)
            centre = ring.centre + gear.pitch_angle / 2
            hub = replace(ring, gear=spline.hub, section=section.turned(centre), stations=stations)
            hub = replace(hub, width=spline.hub.face_width, centre=centre)
            low, high = max(gear.tip_roll, spline.hub.form_roll), min(gear.form_roll, spline.hub.tip_roll)
            strips = slices((low, high), round((5 if self._flat else 2.2) * self.density))
            rolls, bands = np.repeat(strips, len(bands), axis=0), np.tile(bands, (len(strips), 1))
            # The hub's tooth j lies between the ring's teeth j and j + 1.
            actions = {
                RING: stacked([PointLoads.of(ring.on_strips(side, rolls, bands)) for side in sides]),
                "hub": stacked([PointLoads.of(hub.on_strips(-side, rolls, bands), min(side, 0)) for side in sides]),
            }
            sizes = np.column_stack([np.diff(ring.arc(rolls)), np.diff(bands)])
            springs = skin(sizes, ring.material.youngs_modulus)
            self.mates["hub"] = Mate(hub.body, hub.sector, "seat")
        gaps = np.concatenate(
            [spline.form.across(bands, spline.span) + backlash for backlash in (0, spline.backlash or 0)[: len(sides)]]
        )
        repeated = {name: action.repeated(gear.teeth) for name, action in actions.items()}
        self.joints["spline"] = Joint(repeated, np.tile(gaps, gear.teeth), np.tile(springs, len(sides) * gear.teeth))
        angles = ring.centre + gear.pitch_angle * np.arange(gear.teeth)
        self._bear("spline", angles, np.repeat([1, -1][: len(sides)], len(bands)))

    def _lugs(self, lugs: Lugs) -> None:
        """A lug hands its force to the rim over its root, by tractions that fall to nothing at the root's edges:

            force ~ (1 - x²)²,    couple ~ x (1 - x²)²,    -1 < x < 1

        A step in the shear would make the hoop stress singular there, where a real lug has a fillet.
        """
        radius, bands, sides = self.ring.gear.seat_radius, self._bands(lugs.span, 2), [self.sense, -self.sense]
        sides, half = sides[: 1 + (lugs.backlash is not None)], lugs.width / (2 * radius)
        angles = math.radians(lugs.first_angle) + 2 * np.pi * np.arange(lugs.count) / lugs.count
        arm, lean = 1 + lugs.height / (2 * radius), math.radians(lugs.pressure_angle)
        x, weights = across_arc(self.ring, 2 * half)
        even = weights * (1 - x**2) ** 2 / (weights @ (1 - x**2) ** 2)
        # The shear has the lug's moment about the axis, and the couple's pressure takes back its excess of force.
        couple = even * x * (1 - arm * even @ np.cos(half * x)) / (even * x @ np.sin(half * x))
        inward = math.tan(lean) * even / (even @ np.cos(half * x))
        tractions = np.array([np.column_stack([-inward - side * couple, -side * arm * even, 0 * x]) for side in sides])
        around = np.repeat(angles, len(sides))[:, None] + half * x
        forces = turn(np.tile(tractions, (lugs.count, 1, 1)), around) * math.cos(lean)
        action = along_bands(self.ring, polar(radius, around), forces, bands)
        gaps = np.repeat([0, lugs.backlash or 0][: len(sides)], len(bands))
        springs = np.tile(1 / (lugs.stiffness * np.diff(bands)[:, 0]), len(sides) * lugs.count)
        self.joints["lugs"] = Joint({RING: action}, np.tile(gaps, lugs.count) * 1.0, springs)
        self._bear("lugs", angles, np.repeat([1, -1][: len(sides)], len(bands)))
        self.repeats = False

    def _bolts(self, bolts: Bolts) -> None:
        """Each band of a bolt pulls on the metal where its hole would be."""
        bands = self._bands(bolts.span, 1.5)
        angles = math.radians(bolts.first_angle) + 2 * np.pi * np.arange(bolts.count) / bolts.count
        disc = polar(bolts.diameter / 2 * np.sqrt((np.arange(3) + 0.5) / 3)[:, None], np.pi / 4 * np.arange(8))
        disc = disc.reshape(-1, 2) + polar(bolts.circle_diameter / 2, 0.0)
        ways = [(RADIAL, bolts.stiffness), (TANGENTIAL, bolts.stiffness)]
        if bolts.axial_stiffness and not self._flat:
            ways, self.held_axially = [*ways, (ALONG, bolts.axial_stiffness)], True
        places = np.array([turn(disc, angle) for angle in angles for _ in ways])
        pulls = np.array([[turn(way, angle)] * len(disc) for angle in angles for way, _ in ways]) / len(disc)
        shares = np.diff(bands)[:, 0] / (bolts.span[1] - bolts.span[0])
        springs = np.tile(np.concatenate([1 / (stiffness * shares) for _, stiffness in ways]), bolts.count)
        action = along_bands(self.ring, places, pulls, bands)
        self.joints["bolts"] = Joint({RING: action}, 0 * springs, springs, bonded=True)
        self._bear("bolts", angles, np.repeat([-self.sense * way[1] for way, _ in ways], len(bands)))
        self.repeats = False

    def _fit(self, fit: Fit) -> None:
        """The pressure is one-sided. Where it bears, friction lets nothing slip round the ring."""
        gear, bands = self.ring.gear, self._bands(fit.span, 1.6)
        radius, wall = gear.seat_radius, fit.outer_diameter / 2 - gear.seat_radius
        heights = np.append(bands[:, 0], bands[-1, 1])
        if fit.length:
            tube = graded_stations(fit.length, (), wall, max(math.sqrt(radius * wall), fit.length / 4), self.density)
            heights = np.append(heights, fit.span[1] + tube[1:])
        radii = divided([radius, radius + wall], max(wall / 3, gear.rim.thickness), self.density)
        self._add_mate(
            "housing", radii, heights, "back" if fit.length else "outer", fit.material, fit.span[1] - fit.span[0]
        )
        surface = patches(np.array([[radius, radius]]), self._arcs(), bands)
        count, ways = len(surface.sizes), [-RADIAL, TANGENTIAL][: 2 if fit.friction else 1]
        pressing = np.arange(len(ways) * count) < count
        leaders = np.tile(np.where(pressing, -1, np.arange(len(pressing)) - count), gear.teeth)
        first_of_tooth = len(pressing) * np.repeat(np.arange(gear.teeth), len(pressing))
        self.joints["fit"] = Joint(
            self._between("housing", surface, ways, self._on_outside(bands, ways)),
            np.tile(np.where(pressing, -fit.interference / 2, 0), gear.teeth),
            np.tile(skin(surface.sizes[:, 1:], fit.material.youngs_modulus), len(ways) * gear.teeth),
            bonded=leaders >= 0,
            leader=np.where(leaders < 0, -1, leaders + first_of_tooth),
        )
        self.corners += [("fit", end) for end in fit.span if not self._flat and 0 < end < self.ring.width]
        if fit.friction:
            self._bear_round("fit", ways, count)

    def _flange(self, flange: Flange) -> None:
        gear, width = self.ring.gear, self.ring.width
        radius, reach = gear.seat_radius, flange.outer_diameter / 2 - gear.seat_radius
        low = width - flange.thickness if flange.at_back else 0.0
        radii = radius + graded_stations(reach, (), flange.thickness, 3 * flange.thickness, self.density)
        self._add_mate("flange", radii, divided([low, low + flange.thickness], flange.thickness, self.density), "outer")
        bands = edges(low, low + flange.thickness, 2)
        self.corners += [("flange", end) for end in (low, low + flange.thickness) if 0 < end < width * (1 - 1e-12)]
        self._bond(
            "flange", patches(np.array([[radius, radius]]), self._arcs(), bands), self._on_outside(bands, _BONDED)
        )

    def _tube(self, tube: Tube) -> None:
        middle, face = self.ring.gear.rim.mean_radius, self.ring.width * tube.at_back
        wall = (middle - tube.thickness / 2, middle + tube.thickness / 2)
        longest = max(math.sqrt(middle * tube.thickness), tube.length / 6)
        along = graded_stations(tube.length, (), 1.5 * tube.thickness, longest, self.density)
        heights = face + along if tube.at_back else -along[::-1]
        self._add_mate(
            "shell", divided(list(wall), tube.thickness, self.density), heights, "back" if tube.at_back else "front"
        )
        surface = self._on_face(edges(*wall, 2), face)
        self._bond("shell", surface, stacked([self._spread(surface, way) for way in _BONDED]))

    def _shoulder(self) -> None:
        """A shoulder takes the thrust evenly round the back face, and lets the ring tilt."""
        rim, face = self.ring.gear.rim, self.ring.width
        surface = self._on_face(edges(rim.inner_diameter / 2, rim.outer_diameter / 2, 1), face)
        around = self._spread(surface, ALONG).repeated(self.ring.gear.teeth)
        mean = around.combined(np.full((around.points, 1), 1 / around.points))
        self.joints["shoulder"], self.held_axially = Joint({RING: mean}, np.zeros(1), np.zeros(1), bonded=True), True

    def _arcs(self) -> np.ndarray:
        """The arcs of one pitch, each about two rim thicknesses long at density 1.

        Where the teeth show through the rim, the last mesh of a series has two at least, so that its bar sees them.
        """
        gear = self.ring.gear
        pitch = gear.pitch_angle * gear.seat_radius / gear.rim.thickness
        count = max(round(self.density * pitch / 2), 2 if self.density > 2 and pitch > 1 else 1)
        return self.ring.centre + edges(-gear.pitch_angle / 2, gear.pitch_angle / 2, count)

    def _add_mate(
        self,
        name: str,
        radii: np.ndarray,
        heights: np.ndarray,
        held: str,
        material: Material | None = None,
        width: float = 1.0,
    ) -> None:
        ring = self.ring
        sector = revolved(radii, None if self._flat else heights, ring.gear.teeth, len(self._arcs())).turned(
            ring.centre
        )
        self.mates[name] = Mate(Body(sector.mesh, material or ring.material, ring.theory, width), sector, held)

    def _between(
        self, mate: str, surface: Patches, ways: Sequence[np.ndarray], on_ring: PointLoads
    ) -> dict[str, PointLoads]:
        """The forces `on_ring` in these directions, and their reactions on the mate, round the whole ring."""
        on_mate = stacked([spread(self.mates[mate].sector, surface.places, surface.forces(-way)) for way in ways])
        return {RING: on_ring.repeated(self.ring.gear.teeth), mate: on_mate.repeated(self.ring.gear.teeth)}

    def _bond(self, mate: str, surface: Patches, on_ring: PointLoads) -> None:
        ways, sides = _BONDED, np.sort(surface.sizes, axis=1)[:, 1:]
        springs = np.tile(skin(sides, self.ring.material.youngs_modulus) / 10, len(ways) * self.ring.gear.teeth)
        self.joints[mate], self.held_axially = (
            Joint(self._between(mate, surface, ways, on_ring), 0 * springs, springs, True),
            True,
        )
        self._bear_round(mate, ways, len(surface.sizes))

    def _bear_round(self, joint: str, ways: Sequence[np.ndarray], patches_a_pitch: int) -> None:
        angles = self.ring.centre + self.ring.gear.pitch_angle * np.arange(self.ring.gear.teeth)
        self._bear(joint, angles, np.repeat([-self.sense * way[1] for way in ways], patches_a_pitch))

    def _bear(self, joint: str, angles: np.ndarray, drive: np.ndarray) -> None:
        """Record how a joint shares the torque; `drive` is for the points of one bearer."""
        index = np.repeat(np.arange(len(angles)), len(drive))
        self.bearers.append(Bearers(joint, angles, index, np.tile(drive, len(angles))))
