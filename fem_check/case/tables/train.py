"""Tables of a case file for a sun, its planets, their ring and their carrier."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from analytic.carriers.carrier_range import range_warnings
from analytic.errors import InputError, Misfit, check_all, renaming
from analytic.parts.carriers.carrier import Carrier, Cheek
from analytic.parts.gears.fitting import Choice, Fitted, fitted
from analytic.parts.stages import carrier_layout as layout
from analytic.parts.stages.train import Train
from fem_check.case.schema import Case, Section
from fem_check.case.tables.carrier import BodySection, BridgesSection, CarrierTables, CheekSection, PinsSection
from fem_check.case.tables.gears import ExternalSection, InternalSection, RackSection
from fem_check.case.tables.material import MaterialSection
from fem_check.case.units import Count, Length

_TRAIN_KEYS = {
    "torque_through": "support.torque_through",
    "planets.count": "planet.count",
    "planets.tip_diameter": "planet.tip_diameter",
}
"""Keys of a carrier case, and those that stand for them in the case of a train."""
_ASSUMED = "Default: in usual proportions to the gears"


class PlanetSection(ExternalSection):
    count: Annotated[Count, Field(ge=1, le=12)]


class TrainPinsSection(PinsSection):
    diameter: Length | None = Field(None, description="Default: 0.8 of the planet's bore")  # type: ignore[assignment]


def fitted_train(
    rack: RackSection,
    sun: ExternalSection,
    planet: PlanetSection,
    ring: InternalSection,
    *,
    clear_fillets: bool = False,
) -> Fitted[Train]:
    specs = {"sun": sun.keys(rack), "planet": planet.keys(rack), "ring": ring.keys(rack)}
    with rack.naming():
        found = fitted(
            specs,
            lambda gears: Train.of(**gears, planets=planet.count, distance=rack.centre_distance),
            clear_fillets=clear_fillets,
        )
    return Fitted(found.parts, found.choices + rack.distance_choice(found.parts.sun_mesh))


class TrainTables(Section):
    gears: RackSection
    sun: ExternalSection
    planet: PlanetSection
    ring: InternalSection

    def train(self) -> Fitted[Train]:
        return fitted_train(self.gears, self.sun, self.planet, self.ring)


class _Material(Case):
    material: MaterialSection


class TrainCase(TrainTables, _Material):
    """The case of a planetary train. The order of the bases puts [material] before the gears."""


class CarriedCase(TrainCase):
    """The case of a planetary train with its carrier."""

    pins: TrainPinsSection = TrainPinsSection()
    carrier: BodySection | None = Field(None, description=_ASSUMED)
    front: CheekSection | None = Field(None, description=f"{_ASSUMED}, and so then are [back] and [bridges]")
    back: CheekSection | None = Field(None, description="Leave out, with [bridges], for cantilever pins")
    bridges: BridgesSection | None = None

    def carrier_tables(self, train: Train) -> Fitted[CarrierTables]:
        """The carrier's tables, with those that the case leaves out laid out round the gears."""
        pin = layout.pin_diameter(train) if self.pins.diameter is None else self.pins.diameter
        outside = self.carrier.outer_diameter if self.carrier else layout.outer_diameter(train)
        assumed: dict[str, Section] = {}
        if self.front is None:
            bore = layout.cheek_bore(train, pin)
            for name in ("front", "back")[: 1 if self.back else 2]:
                thickness = layout.cheek_thickness(train, front=name == "front")
                assumed[name] = CheekSection(thickness=thickness, bore_diameter=bore)
        front, back = self.front or assumed["front"], self.back or assumed.get("back")
        assert isinstance(front, CheekSection) and isinstance(back, CheekSection | None)
        cheeks = [Cheek(table.thickness, table.bore_diameter) for table in (front, back) if table]
        bridges = self.bridges
        if self.front is None and bridges is None:
            clear_of_bores = max(cheek.bore_diameter + cheek.thickness for cheek in cheeks)
            sector = layout.widest_bridge(train, outside, clear_of_bores)
            bridges = BridgesSection(shape="sector", inner_diameter=sector.inner_diameter, angle=sector.angle)
            assumed["bridges"] = bridges
        body = self.carrier
        if body is None:
            gap = layout.gap(train)
            fillet = layout.fillet_radius(cheeks, bridges.part() if bridges else None, outside, gap, pin)
            with renaming(lambda _: "gears.face_width"):  # only a gap far wider than the gears can be refused
                body = BodySection.parse({"outer_diameter": outside, "gap": gap, "fillet_radius": fillet})
            assumed["carrier"] = body

        choices = [Choice("pins.diameter", pin, "mm", "Assumed")] if self.pins.diameter is None else []
        for name, table in assumed.items():
            sizes = table.model_dump(exclude_none=True, exclude={"shape"})
            choices += [
                Choice(f"{name}.{k}", v, "degree" if k == "angle" else "mm", "Assumed") for k, v in sizes.items()
            ]
        pins = PinsSection(diameter=pin, fitted=self.pins.fitted)
        return Fitted(CarrierTables(pins, body, front, back, bridges), tuple(choices))

    def carrier_of(self, train: Train, torque_through: Literal["front", "both"] = "front") -> Fitted[Carrier]:
        """The carrier round this train. Its faults are reported under the keys of this case."""
        if train.planet.solid:
            raise InputError("planet.bore_diameter", "must not be 0: a planet needs a bore for its pin")
        with renaming(lambda field: _TRAIN_KEYS.get(field, field.replace("planets.", "gears."))):
            found = self.carrier_tables(train)
            tables, planet = found.parts, train.planet

            def check_pin() -> None:
                if tables.pins.diameter > planet.body_diameter:
                    raise Misfit("pins.diameter", "exceeds the planet's bore", planet.body_diameter)

            def built() -> Carrier:
                planets = (train.planets, train.centre_distance, 2 * planet.tip_radius, planet.face_width)
                return tables.part(planets, torque_through)

            check_all(check_pin, built)
        return Fitted(built(), found.choices)


def train_warnings(train: Train, carrier: Carrier | None = None, *, elastic: bool = True) -> list[str]:
    """Warnings of a train that would hardly be built, and of an `elastic` carrier outside its formulas' range."""
    warnings = [
        f"The {name}'s mesh has {pair.backlash:.3g} mm of play, over a quarter of a module; check the "
        "centre distance, and the sign of the ring's shift: a negative one enlarges it."
        for name, pair in train.meshes.items()
        if pair.backlash > 0.25 * train.sun.module
    ]
    if carrier is not None and carrier.bridge is not None:
        radii = np.hypot(*carrier.bridge.outline(carrier.outer_diameter / 2).T)
        overlaps = {"ring": radii.max() - train.ring.tip_radius, "sun": train.sun.tip_radius - radii.min()}
        warnings += [
            f"The bridges reach {depth:.3g} mm into the {name}'s teeth."
            for name, depth in overlaps.items()
            if depth > 0
        ]
    if carrier is not None and elastic:
        warnings += range_warnings(carrier)
    return warnings
