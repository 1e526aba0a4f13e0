"""The quantities of a ring gear. Formulas and FE fields become the same curves, which are read alike."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analytic.parts.gears.gear import Gear
from analytic.parts.ring import PlainRing
from analytic.parts.rings.ring_loads import RingLoads
from fem_check.fe.core.field import CyclicField, Field, Samples
from fem_check.fe.core.lines import span_shares
from fem_check.fe.core.stress import extreme_principal
from fem_check.fe.cyclic.recovery import CutForces
from fem_check.fe.swept.body import SweptBody
from fem_check.fe.swept.field import SweptField
from fem_check.models.ring.peaks import peak
from fem_check.results.refinement import Spec
from meshes.generate.outline import polar
from meshes.transform import Sector, layer_heights, turn

SAMPLES_PER_PITCH = 32
_FILLET_POINTS = 25
_BASIS_ERRORS = {"outer": 5.0, "root": 8.0, "fillet": 2.0, "safety": 2.0}
"""By a word of its name: the share of a surface stress that the section's shapes may miss, in their tolerances.

Each is twice the RMS change on eight rings, at order 5, when the tolerance is cut to an eighth.
"""


def _specs(unit: str, **labels: str) -> dict[str, Spec]:
    return {
        name: Spec(label, unit, finite=True, smooth=name.startswith(("inner", "radial")))
        for name, label in labels.items()
    }


RIM = _specs(
    "MPa",
    outer_hoop_peak="Outer hoop, peak anywhere",
    outer_hoop_peak_mean="Outer hoop, largest",
    outer_hoop_min_mean="Outer hoop, least",
    outer_hoop_load_mean="Outer hoop at the load",
    outer_hoop_midway_mean="Outer hoop midway",
    inner_hoop_peak_mean="Inner nominal, largest",
    inner_hoop_min_mean="Inner nominal, least",
    inner_hoop_load_mean="Inner nominal at the load",
    inner_hoop_midway_mean="Inner nominal midway",
    root_hoop_peak_mean="Root surface, largest",
    root_hoop_min_mean="Root surface, least",
) | _specs(
    "mm",
    radial_lobe_amplitude="Radial lobe amplitude",
    radial_displacement_load="Radial shift at the load",
    radial_displacement_midway="Radial shift midway",
)
"""The quantities that the ring formulas predict."""
FILLETS = _specs(
    "MPa",
    fillet_stress_tension_side="Fillet, tension side",
    fillet_stress_compression_side="Fillet, compression side",
    fillet_stress_peak="Fillet, peak tension anywhere",
)


@dataclass(frozen=True, eq=False)
class Periodic:
    """A function of the angle round the ring, linear between its samples."""

    angles: np.ndarray
    values: np.ndarray

    def __call__(self, angle: np.ndarray | float) -> np.ndarray:
        return np.interp(angle, self.angles, self.values, period=2 * np.pi)

    def harmonic(self, order: int) -> complex:
        """The amplitude c of the harmonic Re(c exp(i order angle)). The samples must be evenly spaced."""
        return complex(2 * np.mean(self.values * np.exp(-1j * order * self.angles)))


@dataclass(frozen=True, eq=False)
class RimCurves:
    """Hoop stresses and radial displacement round the rim, as means over the face width.

    `peak` is the largest outer hoop stress anywhere. A 3D field also gives its `place`: the angle, and z in mm.
    """

    outer: Periodic
    inner: Periodic
    """Nominal: the section's normal force and moment, spread linearly over the rim under the teeth."""
    root: Periodic
    """On the real surface, in the middle of each tooth space."""
    radial: Periodic
    peak: float
    place: tuple[float, float] | None = None

    def quantities(self, loading: RingLoads) -> dict[str, float]:
        planets = loading.planets
        midway = -np.pi / planets
        values: dict[str, Any] = {
            "outer_hoop_peak": self.peak,
            "radial_lobe_amplitude": abs(self.radial.harmonic(planets)),
            "radial_displacement_load": self.radial(0),
            "radial_displacement_midway": self.radial(midway),
        }
        for name, curve in (("outer", self.outer), ("inner", self.inner), ("root", self.root)):
            places = {"peak": curve.values.max(), "min": curve.values.min(), "load": curve(0), "midway": curve(midway)}
            values |= {f"{name}_hoop_{place}_mean": value for place, value in places.items()}
        # Under a tooth there is no inner surface, so all models are read in the spaces on either side.
        spaces = loading.first_tooth_angle + (loading.contact(0)[0] + np.array([-0.5, 0.5])) * loading.gear.pitch_angle
        values["inner_hoop_load_mean"] = self.inner(spaces).mean()
        return {name: float(values[name]) for name in RIM}


def nominal_inner(rim: PlainRing, normal: np.ndarray, moment: np.ndarray) -> np.ndarray:
    """The nominal inner hoop stress (N - 6 M / t) / A. M is about the rim's middle, and stretches its outside."""
    return (normal - 6 * moment / rim.thickness) / rim.area


def basis_error(name: str, swept: SweptBody | None) -> float:
    """The error of a quantity from the reduced basis, as a share of it.

    Rising orders cannot show it: each basis starts from the one before, and may keep its fault.
    """
    return swept.tolerance * max(_BASIS_ERRORS.get(word, 0.0) for word in name.split("_")) if swept else 0.0


def root_points(gear: Gear) -> np.ndarray:
    """Where a tooth's side is read: down its fillet, and on to the middle of the root land. As complex numbers."""
    land = gear.root_radius * np.exp(1j * np.linspace(np.angle(gear.fillet[0]), gear.pitch_angle / 2, 5))
    return np.concatenate([gear.fillet_points(_FILLET_POINTS)[::-1], land])


class FieldReader:
    """Reads a field of the whole ring or of its sectors. `stations` divide the face of a 3D one.

    The nominal stress comes from `cut_forces`. A field without them, such as another solver's, gives it by an
    integral of the stresses through the notch, which adds up to about 1% of mesh noise.
    """

    def __init__(
        self,
        loading: RingLoads,
        field: Field | CyclicField,
        stations: np.ndarray | None,
        cut_forces: CutForces | None = None,
    ) -> None:
        self.loading, self.gear, self.field, self.cut_forces = loading, loading.gear, field, cut_forces
        self.stations, self.order = stations, field.sector.mesh.order if isinstance(field, CyclicField) else 2
        self.heights = None if stations is None else layer_heights(stations, self.order)
        self.weights = np.ones(1) if stations is None else span_shares(stations, 0, self.gear.face_width, self.order)
        self.cut = loading.first_tooth_angle - self.gear.pitch_angle / 2
        self.turns = (
            np.zeros(1) if self.heights is None else self.gear.twist_rate * (self.heights - self.gear.face_width / 2)
        )
        """The angle by which the helix has turned the section at each height."""

    def curves(self, plain: PlainRing | None = None) -> RimCurves:
        """The rim's curves. If the ring `plain` was solved in place of the gear, its root curve is the nominal one."""
        gear, rim = self.gear, self.gear.rim
        count = max(SAMPLES_PER_PITCH, round(8 * gear.pitch_angle * rim.mean_radius / rim.thickness))
        angles = self.cut + gear.pitch_angle * np.arange(gear.teeth * count) / count
        outside = self.around(polar(gear.seat_radius, angles[:count]))
        hoop, moved = (
            self._along_the_axis(angles, part) for part in (outside.stress[..., 1], outside.displacement[..., 0])
        )
        radial = Periodic(angles, moved @ self.weights)
        shift = (radial.harmonic(1) * np.exp(1j * angles)).real  # rigid, and up to whoever solved it

        nominal, root = (stress @ self.weights for stress in self.inner_stresses(plain))
        pitch, point, layer = np.unravel_index(outside.stress[..., 1].argmax(), outside.stress.shape[:3])
        angle = float(angles[pitch * count + point] + self.turns[layer])
        return RimCurves(
            outer=Periodic(angles, hoop @ self.weights),
            inner=Periodic(angles[::count], nominal),
            root=Periodic(angles[::count], nominal if plain else root),
            radial=Periodic(angles, radial.values - shift),
            peak=peak(outside.stress[..., 1], self.stations, self.order),
            place=None if self.heights is None else (angle, float(self.heights[layer])),
        )

    def _along_the_axis(self, angles: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Resample (pitch, point, height), which `around` reads along helices, as (angle, height) on straight lines."""
        columns = values.reshape(len(angles), -1).T
        if not self.turns.any():
            return columns.T
        return np.column_stack(
            [Periodic(angles + ahead, column)(angles) for ahead, column in zip(self.turns, columns, strict=True)]
        )

    def inner_stresses(self, plain: PlainRing | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Nominal and real hoop stress at the bottom of each tooth space, as (pitch, height)."""
        solid = plain or self.gear.rim
        root = self.around(polar([solid.inner_diameter / 2], self.cut)).stress[:, 0, :, 1]
        if isinstance(self.field, SweptField):
            resultants = self._from_forces(self.field.sector, self.field.cut_forces)
        elif self.cut_forces:
            resultants = self._from_forces(self.cut_forces.sector, self.cut_forces(self.field.displacement))
        else:
            resultants = self._from_stresses(solid)
        return nominal_inner(self.gear.rim, *resultants), root

    def _from_forces(self, sector: Sector, forces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Normal force and moment at each height, as if they held over the whole face."""
        points, heights = sector.mesh.points[sector.cuts[0]], np.zeros(1) if self.heights is None else self.heights
        layers = np.abs(points[:, 2:].sum(axis=1)[:, None] - heights).argmin(axis=1)
        shares = np.eye(len(heights))[layers] / self.weights
        along = polar(1, self.cut + self.turns[layers] + np.pi / 2)
        hoop = (forces[..., :2] * along).sum(axis=-1)
        levers = np.hypot(*points[:, :2].T) - self.gear.rim.mean_radius
        return hoop @ shares, (hoop * levers) @ shares

    def _from_stresses(self, solid: PlainRing) -> tuple[np.ndarray, np.ndarray]:
        """Normal force and moment from the stresses, at Gauss points crowded toward the root by depth = u²."""
        rim, (u, weights) = self.gear.rim, np.polynomial.legendre.leggauss(32)
        u = (u + 1) / 2
        radii, strips = (
            solid.inner_diameter / 2 + solid.thickness * u**2,
            weights * u * solid.thickness * rim.face_width,
        )
        across = self.around(polar(radii, self.cut)).stress[..., 1]
        return strips @ across, (strips * (radii - rim.mean_radius)) @ across

    def fillets(self) -> dict[str, float]:
        """Extreme principal stresses on the fillets and root lands, anywhere across the face."""
        drive, coast = self.fillet_stresses()
        loaded = [load.tooth for load in self.loading.planet_loads]

        def largest(values: np.ndarray) -> float:
            return max(peak(part, self.stations, self.order) for part in np.split(values, [_FILLET_POINTS], axis=1))

        return {
            "fillet_stress_tension_side": largest(drive[loaded, ..., 1]),
            "fillet_stress_compression_side": -largest(-coast[loaded, ..., 0]),
            "fillet_stress_peak": max(largest(drive[..., 1]), largest(coast[..., 1])),
        }

    def fillet_stresses(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and largest principal stress on the drive and the coast side, as (pitch, point, height, 2)."""
        points = root_points(self.gear)
        read = self.field.stress_over if isinstance(self.field, SweptField) else lambda at: self.around(at).stress
        drive, coast = (
            read(polar(np.abs(points), self.loading.first_tooth_angle + side * np.angle(points))) for side in (-1, 1)
        )
        return np.stack(extreme_principal(drive), axis=-1), np.stack(extreme_principal(coast), axis=-1)

    def around(self, points: np.ndarray) -> Samples:
        """The field at these points of every pitch, in cylindrical components (pitch, point, height, component)."""
        if isinstance(self.field, SweptField):
            return self.field.over(points)
        grid = points[:, None]
        if self.heights is not None:
            grid = turn(np.pad(grid, [(0, 0), (0, 0), (0, 1)]) + np.outer(self.heights, [0, 0, 1]), self.turns)
        return self.field.around(grid, self.gear.teeth)
