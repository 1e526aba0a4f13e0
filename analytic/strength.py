"""Stress cycles and the static strength check."""

from dataclasses import dataclass

from analytic.errors import require_positive


@dataclass(frozen=True)
class StressCycle:
    """The extremes (MPa) that one point sees while the planets pass."""

    minimum: float
    maximum: float

    @property
    def range(self) -> float:
        return self.maximum - self.minimum

    @property
    def mean(self) -> float:
        return (self.maximum + self.minimum) / 2

    def fatigue_factor(self, fatigue_strength: float, tensile_strength: float) -> float:
        """By Goodman's line, from the fully reversed strength. A compressive mean earns no credit."""
        return 1 / (self.range / 2 / fatigue_strength + max(self.mean, 0) / tensile_strength)

    @property
    def ratio(self) -> float:
        return self.minimum / self.maximum

    @property
    def peak(self) -> float:
        return max(abs(self.minimum), abs(self.maximum))


@dataclass(frozen=True)
class StaticStrength:
    """A stress against the yield strength divided by a required safety factor."""

    stress: float
    yield_strength: float
    required_factor: float

    def __post_init__(self) -> None:
        require_positive(**vars(self))

    @property
    def allowable(self) -> float:
        return self.yield_strength / self.required_factor

    @property
    def safety_factor(self) -> float:
        return self.yield_strength / self.stress

    @property
    def holds(self) -> bool:
        return self.stress <= self.allowable
