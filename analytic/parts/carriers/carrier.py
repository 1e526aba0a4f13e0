"""A planet carrier, in mm: side plates (cheeks) joined by posts (bridges).

The planets lie between z = 0 and z = `gap`, the front cheek below and the back cheek above. The first
pin is on the x axis, and bridges stand midway between pins.
"""

import math
from dataclasses import dataclass

import numpy as np

from analytic.errors import Faults, InputError, Misfit, check_all, require_positive
from analytic.parts.carriers.bridge import Bridge, RoundBridge, SectionProperties

LAND = 0.1
"""The least flat, in fillet radii, that must remain between a fillet and any other edge."""


@dataclass(frozen=True)
class Cheek:
    """A side plate of a carrier, in mm, with or without a hub.

    A `driven` cheek gives up the torque, and is clamped at the end of its hub, or else at its bore.
    """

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
        """The radius in mm at which the plate begins: at the hub, or else at the bore."""
        return (self.hub_diameter or self.bore_diameter) / 2


@dataclass(frozen=True)
class Carrier:
    """Two cheeks joined by bridges, or, without `back` and `bridge`, one cheek with cantilever pins. In mm.

    `planet_diameter` and `face_width` are a planet's tip diameter and width, and `gap` lies between the cheeks.
    With `pins_in`, solid pins are bonded to the cheeks. Fillets lie at the bridges' roots and upright edges, or at
    the roots of cantilever pins. Errors name fields as the case file does.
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
        if not 2 <= self.planets <= 8:
            raise InputError("planets.count", f"must be from 2 to 8, not {self.planets}")
        sizes = {f"carrier.{name}": getattr(self, name) for name in ("outer_diameter", "gap")}
        sizes |= {f"planets.{name}": getattr(self, name) for name in ("centre_distance", "face_width")}
        require_positive(**sizes, **{"planets.tip_diameter": self.planet_diameter, "pins.diameter": self.pin_diameter})
        if not self.fillet_radius >= 0:
            raise InputError(
                "carrier.fillet_radius", f"must be positive, or 0 for sharp corners, not {self.fillet_radius:g}"
            )
        if (self.back is None) != (self.bridge is None):
            raise InputError(
                "back" if self.back is None else "bridges", "is missing; a back cheek and bridges go together"
            )
        if self.back is None and not self.pins_in:
            raise InputError("pins.fitted", "a carrier of one cheek needs its pins")
        if not self.front.driven:
            raise InputError("front", "must be driven")
        check_all(self._check_planets, self._check_bridge)

    @property
    def cheeks(self) -> dict[str, Cheek]:
        """The "front" cheek, and the "back" one if there is one."""
        return {"front": self.front} | ({"back": self.back} if self.back else {})

    @property
    def mid_planes(self) -> list[float]:
        """z of each cheek's mid-plane, in mm."""
        return [-self.front.thickness / 2, *([self.gap + self.back.thickness / 2] if self.back else [])]

    @property
    def back_share(self) -> float:
        """The back cheek's share of a pin's load, by the lever rule, when the pin rests freely in both."""
        if self.back is None:
            raise InputError("back", "is missing; this formula is for a carrier of two cheeks")
        front, back = self.mid_planes
        return (self.gap / 2 - front) / (back - front)

    @property
    def pin_section(self) -> SectionProperties:
        """The section of a solid pin."""
        return RoundBridge(self.pin_diameter, 2 * self.centre_distance).section(math.inf, 0)

    @property
    def post_section(self) -> SectionProperties:
        """The section of a bridge, or of a cantilever pin."""
        return self.bridge.section(self.outer_diameter / 2, self.fillet_radius) if self.bridge else self.pin_section

    def _check_planets(self) -> None:
        faults, fillet, pin = Faults(), self.fillet_radius, self.pin_diameter

        def at_most(field: str, size: float, limit: float, clash: str) -> None:
            if not size < limit:
                faults.add(_misfit(field, f"{clash}, by {size - limit:.3g} mm", 0.999 * limit))

        spacing = 2 * self.centre_distance * math.sin(math.pi / self.planets)
        flare, what = (0, "a pin bore") if self.bridge else ((1 + LAND) * fillet, "a pin with its fillet")
        reach = 0.52 * pin + flare
        at_most("planets.tip_diameter", self.planet_diameter, spacing, "neighbouring planets clash")
        at_most("pins.diameter", pin, self.planet_diameter, "the pin is thicker than its planet")
        if self.face_width > self.gap * (1 + 1e-12):
            problem = f"the planet is wider than carrier.gap, by {self.face_width - self.gap:.3g} mm"
            faults.add(Misfit("planets.face_width", problem, self.gap))
        at_most("carrier.fillet_radius", fillet, self.gap / (2 + LAND), "the fillets fill the gap")
        if not self.outer_diameter > (least := 2 * (self.centre_distance + reach)):
            problem = f"{what} breaks through the rim, by {(least - self.outer_diameter) / 2:.3g} mm"
            faults.add(_misfit("carrier.outer_diameter", problem, 1.001 * least))
        at_most("pins.diameter", pin, (spacing / 2 - flare) / 0.52, f"{what} meets its neighbour")
        for name, cheek in self.cheeks.items():
            key, part = ("hub_diameter", "hub") if cheek.hub_diameter else ("bore_diameter", "central bore")
            inside_pins = 2 * (self.centre_distance - reach)
            at_most(f"{name}.{key}", 2 * cheek.root_radius, inside_pins, f"{what} cuts into the {part}")
        faults.raise_any()

    def _check_bridge(self) -> None:
        if (bridge := self.bridge) is None:
            return
        faults, rim, flare = Faults(), self.outer_diameter / 2, (1 + LAND) * self.fillet_radius

        def clear(clash: str, clearance: float) -> None:
            if not clearance > 0:
                faults.add(InputError("bridges", f"{clash}, by {-clearance:.3g} mm"))

        corners = bridge.outline(rim)
        steps = np.linspace(0, 1, 50)[:, None, None]
        points = ((1 - steps) * corners + steps * np.roll(corners, -1, axis=0)).reshape(-1, 2) @ [1, 1j]
        radii, half = np.abs(points), math.pi / self.planets
        if bridge.flush and not corners[0, 0] > corners[-1, 0]:
            problem = f"the bridge starts outside the cheeks, by {corners[-1, 0] - corners[0, 0]:.3g} mm"
            raise _misfit("bridges.inner_diameter", problem, 0.85 * self.outer_diameter)
        if not bridge.flush:
            clash = "the bridge's fillet runs over the rim (a flush bridge has no outer_diameter)"
            clear(clash, rim - radii.max() - flare)
        to_pin = np.abs(points - self.centre_distance * np.exp(1j * half)).min()
        to_neighbour = -(points * np.exp(-1j * half)).imag.max()
        clear("a bridge runs through a planet", to_pin - self.planet_diameter / 2)
        clear("a bridge or its fillet runs into a pin bore", to_pin - self.pin_diameter / 2 - flare)
        clear("a bridge or its fillet meets its neighbour", to_neighbour - flare)
        for name, cheek in self.cheeks.items():
            clash = f"a bridge or its fillet runs into the central bore of the {name} cheek"
            clear(clash, radii.min() - flare - cheek.bore_diameter / 2)
        if not self.fillet_radius < (largest := bridge.largest_corner_radius(rim) / (1 + LAND)):
            problem = f"it is too large for the bridge's corners, by {self.fillet_radius - largest:.3g} mm"
            faults.add(_misfit("carrier.fillet_radius", problem, 0.999 * largest))
        faults.raise_any()


def _misfit(field: str, problem: str, fits: float) -> InputError:
    return Misfit(field, problem, float(f"{fits:.4g}")) if fits > 0 else InputError(field, problem)
