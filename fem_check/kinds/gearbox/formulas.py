"""The closed forms that are set against the assembled stage. None of them takes a figure from FE."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.carriers import carrier_energy
from analytic.carriers.load_sharing import share
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.stages.gearbox import Gearbox
from analytic.parts.stages.train import pin_gaps, pin_load
from analytic.teeth import face_load, iso6336, sainsot
from analytic.teeth.tooth_compliance import PairFormulas
from fem_check.fe.contact.complementarity import solve_contact

_PHASES = (np.arange(12) + 0.5) / 12


@dataclass(frozen=True)
class Rating:
    """A stress by ISO 6336, in MPa: nominal (K_gamma K_Hbeta^face_power)^power.

    `sharing` is K_gamma and `face` is K_Hbeta. At a root, `face_power` turns the latter into K_Fbeta.
    """

    nominal: float
    sharing: float
    face: float
    power: float
    mesh: str
    face_power: float = 1.0

    @property
    def value(self) -> float:
        return self.nominal * (self.sharing * self.face**self.face_power) ** self.power


@dataclass(frozen=True)
class GearboxFormulas:
    """The closed forms of one stage. `path` is a budget's compliance coefficients (planet,) in mm/N, if any."""

    box: Gearbox
    flat: bool
    path: np.ndarray | None = None

    @cached_property
    def gaps(self) -> np.ndarray:
        """The gap (planet,) that pin errors and tooth thickness open along both lines of action together, in mm."""
        errors = self.box.errors
        return pin_gaps(self.box.train, self.box.sense * errors.tangential, errors.radial) - errors.thickness

    def load_factor(self, path: np.ndarray) -> float:
        floating = "floating" in (self.box.sun_support, self.box.ring_support)
        forces = share(path, self.gaps, self.box.force, solve_contact, floating=floating).forces
        return float(forces.max()) / self.box.force

    @cached_property
    def sharing(self) -> float:
        """K_gamma for the ratings: from the budget, or else from ISO's teeth, the bearings and the carrier."""
        if self.path is not None:
            return self.load_factor(self.path)
        box, (tangential, outward) = self.box, pin_load(self.box.train)
        path = 2e-3 / (self.iso_stiffness() * box.face_width) + (tangential**2 + outward**2) / box.bearing.stiffness
        path += 0 if self.flat else tangential**2 * carrier_energy.compliance(box.carrier, box.material).travel
        return self.load_factor(path * np.eye(box.train.planets)[0])

    def iso_stiffness(self) -> float:
        """ISO's mesh stiffness in N/mm/µm, as the harmonic mean of the two meshes."""
        return 2 / sum(1 / iso6336.mesh_stiffness(pair, self.box.material) for pair in self.box.train.meshes.values())

    def sainsot_stiffness(self) -> float:
        """The mesh stiffness in N/mm/µm of spur teeth as beams on Sainsot's bodies; the ring's are on a half-plane."""
        return 2e-3 / sum(self._on_sainsots_bodies(pair) for pair in self.box.train.meshes.values())

    @cached_property
    def slices(self) -> dict[str, face_load.FaceLoad]:
        """The slice model's load across the face of the worst planet, by mesh."""
        return {mesh: max(self._slices(mesh), key=lambda load: load.factor) for mesh in self.box.train.meshes}

    @property
    def tipping(self) -> float:
        """How far the axial forces of its two meshes move a planet's back face outward, against its front, in mm."""
        box, base = self.box, self.box.train.planet.base_radius
        if not box.bearing.rows:
            return 0.0
        axial = -box.twist("planet") * box.sense * box.force * base  # the sun's, toward the back
        lever = sum(base / math.cos(pair.working_angle) for pair in box.train.meshes.values())
        low, high = np.transpose(box.bearing.rows) - box.face_width / 2
        tilting_stiffness = box.bearing.stiffness * np.mean((low**2 + low * high + high**2) / 3)
        return float(axial * lever / tilting_stiffness * box.face_width)

    def ratings(self) -> dict[str, Rating]:
        """ISO's stresses, by quantity. The planet's root stress is the larger of its two meshes'."""
        box, found = self.box, dict[str, Rating]()
        tangential = box.force * math.cos(box.train.sun.transverse_angle)
        for mesh, pair in box.train.meshes.items():
            face = 1.0 if self.flat else self.slices[mesh].factor
            pressure = iso6336.flank_pressure(pair, box.material, tangential) * max(iso6336.single_pair_factors(pair))
            found[f"{mesh}_hertz_pressure"] = Rating(pressure, self.sharing, face, 0.5, mesh)
            slender = max(pair.face_width / max(gear.depth for gear in pair.gears), 3)
            face_power = slender**2 / (1 + slender + slender**2)
            for name, stress in zip(pair.names, iso6336.root_stresses(pair, tangential), strict=True):
                rating, key = Rating(stress, self.sharing, face, 1, mesh, face_power), f"{name}_root_stress"
                found[key] = max(rating, found.get(key, rating), key=lambda mesh_rating: mesh_rating.value)
        return found

    def _slices(self, mesh: str) -> Iterator[face_load.FaceLoad]:
        """Each planet's face load, as the pins lean with the carrier, a free sun twists and a helical planet tips."""
        box, pair, carrier = self.box, self.box.train.meshes[mesh], self.box.carrier
        planes = carrier.mid_planes
        lever = planes[1] - planes[0] if carrier.back else carrier.gap / 2 - planes[0]
        shift = carrier_energy.compliance(carrier, box.material).shift * box.force * pin_load(box.train)[0]
        twists = mesh == "sun" and box.sun_support != "fixed"
        for ahead, outward in zip(box.errors.tangential_tilt, box.errors.radial_tilt + self.tipping, strict=True):
            mismatch = (shift * box.face_width / lever - box.sense * ahead) * math.cos(pair.working_angle)
            yield face_load.of_pair(
                pair,
                box.material,
                box.force,
                mismatch=mismatch + pair.wheel.side * outward * math.sin(pair.working_angle),
                forms=[box.forms[name] for name in pair.names],
                torque_face=("back" if box.sun_driven_at_back else "front") if twists else None,
                meshes=box.train.planets,
            )

    def _on_sainsots_bodies(self, pair: GearPair) -> float:
        """The compliance of a mesh as a mean over its cycle, in mm per N/mm."""
        material, formulas = self.box.material, PairFormulas(pair, self.box.material)

        def compliance(place: float, line_load: float) -> float:
            half_width, total = formulas.half_width(place, line_load), 0.0
            for tooth, roll in zip(formulas.teeth, map(float, pair.rolls(place)), strict=True):
                if tooth.gear.internal:
                    bending = tooth.completed(roll)
                else:
                    bending = tooth.beam(roll) + sainsot.body_compliance(tooth.gear, material, roll)
                total += bending + tooth.indentation(roll, half_width)
            return total

        load, cycle = self.box.force / self.box.face_width, map(pair.places, _PHASES)
        return float(np.mean([1 / sum(1 / compliance(x, load / len(places)) for x in places) for places in cycle]))
