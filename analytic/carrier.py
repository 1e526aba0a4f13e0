"""A planet carrier, in mm.

The planets lie between z = 0 and z = `gap`, the front cheek below and the back cheek above. The first
pin is on the x axis, and bridges stand midway between pins.
"""

import math
from dataclasses import dataclass

import numpy as np

from analytic.bridge import Bridge, RoundBridge, SectionProperties
from analytic.errors import InputError, require_positive

LAND = 0.1
"""The least flat, in fillet radii, that must remain between a fillet and any other edge."""


@dataclass(frozen=True)
class Cheek:
    """A `driven` cheek gives up the torque, and is clamped at the end of its hub, or else at its bore."""

    thickness: float
    bore_diameter: float
    hub_diameter: float | None = None
    hub_length: float | None = None
    driven: bool = False

    def __post_init__(self) -> None:
        require_positive(thickness=self.thickness, bore_diameter=self.bore_diameter)
        if (self.hub_diameter is None) != (self.hub_length is None):
            raise InputError(
                "hub_length" if self.hub_length is None else "hub_diameter", "is missing; a hub needs both"
            )
        if self.hub_diameter is not None and self.hub_length is not None:
            require_positive(hub_length=self.hub_length)
            if not self.hub_diameter > 1.01 * self.bore_diameter:
                raise InputError("hub_diameter", f"must exceed bore_diameter, {self.bore_diameter:g} mm, by 1% or more")

    @property
    def root_radius(self) -> float:
        """Where the plate begins: at the hub, or else at the bore."""
        return (self.hub_diameter or self.bore_diameter) / 2


@dataclass(frozen=True)
class Carrier:
    """Two cheeks joined by bridges, or, without `back` and `bridge`, one cheek with cantilever pins.

    Pins that are in are solid and bonded to the cheeks. Fillets lie at the bridges' roots and upright
    edges, or at the roots of cantilever pins. Errors name fields as the case file does.
    """

    planets: int
    centre_distance: float
    planet_diameter: float
    face_width: float
    pin_diameter: float
    pins_in: bool
    outer_diameter: float
    gap: float
    fillet_radius: float
    front: Cheek
    back: Cheek | None = None
    bridge: Bridge | None = None

    def __post_init__(self) -> None:
        if not 3 <= self.planets <= 8:
            raise InputError("planets.count", f"must be from 3 to 8, not {self.planets}")
        require_positive(
            **{f"carrier.{name}": getattr(self, name) for name in ("outer_diameter", "gap", "fillet_radius")}
        )
        require_positive(**{f"planets.{name}": getattr(self, name) for name in ("centre_distance", "face_width")})
        require_positive(**{"planets.tip_diameter": self.planet_diameter, "pins.diameter": self.pin_diameter})
        if (self.back is None) != (self.bridge is None):
            raise InputError(
                "back" if self.back is None else "bridges", "is missing; a back cheek and bridges go together"
            )
        if self.back is None and not self.pins_in:
            raise InputError("pins.fitted", "a carrier of one cheek needs its pins")
        if not self.front.driven:
            raise InputError("front", "must be driven")
        self._check_planets()
        if self.bridge is not None:
            self._check_bridge(self.bridge)

    @property
    def cheeks(self) -> dict[str, Cheek]:
        return {"front": self.front} | ({"back": self.back} if self.back else {})

    @property
    def mid_planes(self) -> list[float]:
        return [-self.front.thickness / 2, *([self.gap + self.back.thickness / 2] if self.back else [])]

    @property
    def back_share(self) -> float:
        """Of a pin's load, by the lever rule, when the pin rests freely in the two cheeks."""
        front, back = self.mid_planes
        return (self.gap / 2 - front) / (back - front)

    @property
    def pin_section(self) -> SectionProperties:
        return RoundBridge(self.pin_diameter, 2 * self.centre_distance).section(math.inf, 0)

    @property
    def post_section(self) -> SectionProperties:
        """Of a bridge, or of a cantilever pin."""
        return self.bridge.section(self.outer_diameter / 2, self.fillet_radius) if self.bridge else self.pin_section

    def _check_planets(self) -> None:
        spacing = 2 * self.centre_distance * math.sin(math.pi / self.planets)
        _clear("planets.tip_diameter", "neighbouring planets clash", spacing - self.planet_diameter)
        _clear("pins.diameter", "the pin is thicker than its planet", self.planet_diameter - self.pin_diameter)
        _clear("planets.face_width", "the planet is wider than carrier.gap", self.gap * (1 + 1e-12) - self.face_width)
        _clear("carrier.fillet_radius", "the fillets fill the gap", self.gap - (2 + LAND) * self.fillet_radius)
        reach = self.pin_diameter * 0.52 + (0 if self.bridge else (1 + LAND) * self.fillet_radius)
        what = "a pin bore" if self.bridge else "a pin with its fillet"
        _clear(
            "carrier.outer_diameter",
            f"{what} breaks through the rim",
            self.outer_diameter / 2 - self.centre_distance - reach,
        )
        _clear("pins.diameter", f"{what} meets its neighbour", spacing - 2 * reach)
        for name, cheek in self.cheeks.items():
            field, part = ("hub_diameter", "hub") if cheek.hub_diameter else ("bore_diameter", "central bore")
            _clear(f"{name}.{field}", f"{what} cuts into the {part}", self.centre_distance - reach - cheek.root_radius)

    def _check_bridge(self, bridge: Bridge) -> None:
        rim, flare = self.outer_diameter / 2, (1 + LAND) * self.fillet_radius
        corners = bridge.outline(rim)
        steps = np.linspace(0, 1, 50)[:, None, None]
        points = ((1 - steps) * corners + steps * np.roll(corners, -1, axis=0)).reshape(-1, 2) @ [1, 1j]
        radii, half = np.abs(points), math.pi / self.planets
        to_pin = np.abs(points - self.centre_distance * np.exp(1j * half)).min()
        if bridge.flush:
            _clear("bridges.inner_diameter", "the bridge starts outside the cheeks", corners[0, 0] - corners[-1, 0])
        else:
            cause = "the bridge's fillet runs over the rim (a flush bridge has no outer_diameter)"
            _clear("bridges", cause, rim - radii.max() - flare)
        _clear("bridges", "a bridge runs through a planet", to_pin - self.planet_diameter / 2)
        _clear("bridges", "a bridge or its fillet runs into a pin bore", to_pin - self.pin_diameter / 2 - flare)
        to_neighbour = -(points * np.exp(-1j * half)).imag.max()
        _clear("bridges", "a bridge or its fillet meets its neighbour", to_neighbour - flare)
        for name, cheek in self.cheeks.items():
            cause = f"a bridge or its fillet runs into the central bore of the {name} cheek"
            _clear("bridges", cause, radii.min() - flare - cheek.bore_diameter / 2)
        largest = bridge.largest_corner_radius(rim) / (1 + LAND)
        _clear("carrier.fillet_radius", "it is too large for the bridge's corners", largest - self.fillet_radius)


def _clear(field: str, clash: str, clearance: float) -> None:
    if not clearance > 0:
        raise InputError(field, f"{clash}, by {-clearance:.3g} mm")
