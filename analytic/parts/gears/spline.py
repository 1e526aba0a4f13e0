"""An involute spline joint."""

from dataclasses import dataclass

from analytic.parts.gears.cut_gear import CutGear


@dataclass(frozen=True)
class SplineJoint:
    """An external `shaft` in an internal `sleeve`, each of z teeth. Lengths are in mm."""

    shaft: CutGear
    sleeve: CutGear

    @property
    def gears(self) -> tuple[CutGear, CutGear]:
        return self.shaft, self.sleeve

    @property
    def band(self) -> tuple[float, float]:
        """The radii in mm between which the flanks bear."""
        foot, top = (abs(gear.fillet[-1]) for gear in self.gears)
        return max(self.sleeve.tip_radius, foot), min(self.shaft.tip_radius, top)

    @property
    def height(self) -> float:
        """The radial height of `band`, in mm."""
        return self.band[1] - self.band[0]

    def pair_force(self, torque: float) -> float:
        """The normal force on each pair in N, torque / (z r_base), for a torque in N mm that all share equally."""
        return torque / (self.shaft.teeth * self.shaft.base_radius)

    def stiffness(self, compliance: float) -> float:
        """Torsional stiffness in N mm/rad, z r_base^2 face_width / compliance, from a pair's in mm per N/mm.

        Source: Airapetov and Genkin 1973, ch. 3, (1.7).
        """
        return self.shaft.teeth * self.shaft.base_radius**2 * self.shaft.face_width / compliance
