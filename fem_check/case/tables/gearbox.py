"""The gearbox case file: a stage file, with what only the assembled model can use."""

import math
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from analytic.errors import InputError, Misfit, check_all, within
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.fitting import Choice, Fitted
from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.flank_gap import corner_angle
from analytic.parts.rings.holders import Holder, InternalSpline
from analytic.parts.rings.ring_loads import check_span
from analytic.parts.stages.gearbox import Bearing, Errors, Gearbox, Support
from analytic.parts.stages.stage import Stage
from analytic.parts.stages.train import Train
from fem_check.case.schema import Section
from fem_check.case.tables.gears import MeshLoadSection, PlaneSection, RackSection
from fem_check.case.tables.holders import HolderTables, Play, Seat, Size
from fem_check.case.tables.stage import PinErrorsSection, StageCase, StagePinsSection, SupportSection
from fem_check.case.tables.train import fitted_train
from fem_check.case.units import Count, Gap, Length, Number, Speed

_PER_PIN = ("tangential", "radial", "tangential_tilt", "radial_tilt", "thickness")


class HandedRackSection(RackSection):
    hand: Literal["right", "left"] | None = Field(None, description="Of the sun's helix. Default: right")


class BearingSection(StagePinsSection):
    bearing_rows: Annotated[Count, Field(ge=1, le=2)] | None = Field(
        None, description="With bearing_stiffness, which is theirs together. Default: 2"
    )
    row_width: Size | None = Field(None, description="Default: 0.4 of the face width")
    row_spacing: Size | None = Field(None, description="Between the middles of two rows. Default: 0.55 of the face")
    seat_clearance: Play | None = Field(None, description="Radial, of a loose pin in the carrier. Default: none")


class DriveSection(MeshLoadSection):
    direction: Literal["forward", "reverse"] = Field("forward", description="Reverse loads the other flanks")


class MountingSection(SupportSection):
    held: Literal["ring", "carrier", "sun"] = Field("ring", description="The member that does not turn")
    sun_driven_at: Literal["front", "back"] = Field("back", description="Where torque enters a sun that is not fixed")


class RingSupportSection(HolderTables):
    face_width: Size | None = Field(None, description="Of the whole ring, which runs on behind the planets")
    spline_span: tuple[Length, Length] | None = Field(None, description="Default: all that lies behind the planets")


class FlankSection(Section):
    helix_slope: Gap = Field(0.0, description="Taken off the loaded flank at the back face, against the front")
    crowning: Play = Field(0.0, description="Taken off at both faces, as a parabola")
    tip_relief: Play = Field(0.0, description="Taken off at the tip, and linearly less below it")
    relief_length: Size | None = Field(None, description="Along the line of action. Default: a long relief")
    profile_crowning: Play = Field(0.0, description="Taken off at both ends of the path of contact, as a parabola")
    tip_rounding: Play = Field(0.0, description="The radius of the tip's corner. It bounds the pressure there")

    def part(self) -> FlankForm:
        if self.relief_length and not self.tip_relief:
            raise InputError("relief_length", "goes with tip_relief")
        return FlankForm(
            self.helix_slope,
            self.crowning,
            self.tip_relief,
            self.relief_length,
            self.profile_crowning,
            self.tip_rounding,
        )


class FlanksSection(Section):
    sun: FlankSection = FlankSection()
    planet: FlankSection = Field(FlankSection(), description="Both of its loaded flanks")
    ring: FlankSection = FlankSection()


class ErrorsSection(PinErrorsSection):
    tangential_tilt: tuple[Gap, ...] = Field((), description="A pin's back end against its front, over the face width")
    radial_tilt: tuple[Gap, ...] = Field((), description="Likewise; positive outward")
    thickness: tuple[Gap, ...] = Field((), description="Added to each planet's teeth, along the line of action")
    planet_runout: tuple[Play, ...] = Field((), description="Of each planet's teeth: twice their eccentricity")
    sun_runout: Play = 0.0
    ring_runout: Play = 0.0

    def part(self, planets: int) -> Errors:
        lists = {}
        for name in (*_PER_PIN, "planet_runout"):
            if len(given := getattr(self, name)) > planets:
                raise InputError(f"errors.{name}", f"has {len(given)} values for {planets} pins")
            lists[name] = np.pad(np.array(given, float), (0, planets - len(given)))
        eccentric = lists.pop("planet_runout") / 2 + 0j
        sun, ring = self.sun_runout / 2, self.ring_runout / 2
        return Errors(**lists, planet_eccentricity=eccentric, sun_eccentricity=sun, ring_eccentricity=ring)


class TolerancesSection(Section):
    """Manufacturing tolerances, each a limit to either side of the value under [errors]."""

    distribution: Literal["normal", "uniform"] = Field("normal", description="A normal one has its limit at 3 sigma")
    samples: Annotated[Count, Field(ge=40, le=100_000)] = 400
    seed: Annotated[Count, Field(ge=0)] = 1
    tangential: Play = Field(0.0, description="± on each pin's value under [errors]; likewise the next four")
    radial: Play = 0.0
    tangential_tilt: Play = 0.0
    radial_tilt: Play = 0.0
    thickness: Play = 0.0
    planet_runout: Play = Field(0.0, description="The limit of a runout in any direction; likewise the next two")
    sun_runout: Play = 0.0
    ring_runout: Play = 0.0

    def drawn(self, planets: int) -> list[Errors]:
        """The errors of `samples` random stages. The same seed gives the same stages."""
        rng = np.random.default_rng(self.seed)

        def deviation(limit: float, count: int) -> np.ndarray:
            return limit * (rng.normal(0, 1 / 3, count) if self.distribution == "normal" else rng.uniform(-1, 1, count))

        def eccentric(runout: float, count: int) -> np.ndarray:
            return deviation(runout / 2, count) * np.exp(2j * np.pi * rng.random(count))

        def sample() -> Errors:
            per_pin = {name: deviation(getattr(self, name), planets) for name in _PER_PIN}
            return Errors(
                **per_pin,
                planet_eccentricity=eccentric(self.planet_runout, planets),
                sun_eccentricity=complex(eccentric(self.sun_runout, 1)[0]),
                ring_eccentricity=complex(eccentric(self.ring_runout, 1)[0]),
            )

        return [sample() for _ in range(self.samples)]


class CycleSection(PlaneSection):
    dimensions: Annotated[Count, Field(ge=2, le=3)] = Field(3, description="With 2, pins and carrier are rigid")
    positions: Annotated[Count, Field(ge=1, le=240)] | None = Field(
        None, description="Evenly spaced in a mesh cycle. Default: the run chooses them, and searches each peak"
    )


class ModesSection(Section):
    count: Annotated[Count, Field(ge=1, le=60)] = Field(20, description="Of the lowest modes, twins counted twice")
    speed_range: tuple[Annotated[Speed, Field(ge=0)], Speed] | None = Field(
        None, description="Of the sun, or of the ring if the sun is held; for the Campbell diagram"
    )
    damping_ratio: Annotated[Number, Field(ge=0, le=0.3)] = Field(0.02, description="Of every mode, for unstable bands")


class GearboxCase(StageCase):
    gears: HandedRackSection
    pins: BearingSection = BearingSection()
    load: DriveSection
    support: MountingSection = MountingSection()
    ring_support: RingSupportSection | None = Field(None, description="A real support, in place of support.ring")
    flanks: FlanksSection = FlanksSection()
    errors: ErrorsSection = ErrorsSection()
    tolerances: TolerancesSection | None = Field(None, description="For the 95th percentile of the load factor")
    modes: ModesSection | None = Field(None, description="Find the natural modes too; this needs material.density")
    model: CycleSection = CycleSection()

    @property
    def flat(self) -> bool:
        return self.model.dimensions == 2

    @property
    def theory(self) -> Literal["3d", "plane-stress", "plane-strain"]:
        return self.model.theory if self.flat else "3d"

    def train(self) -> Fitted[Train]:
        """This kind solves a tip that grazes a fillet, and it would carry load there. So open tips clear them."""
        return fitted_train(self.gears, self.sun, self.planet, self.ring, clear_fillets=True)

    def unused_keys(self) -> list[str]:
        """Warnings about keys that this model has no use for."""
        warnings = []
        if self.given_wrap:
            warnings.append("pins.wrap_angle is not used: the planets' contact with their pins is solved.")
        if self.model.theory != "plane-strain" and not self.flat:
            warnings.append("model.theory is not used: the model is 3D, unless model.dimensions is 2.")
        if self.modes and self.ring_spline:
            warnings.append("The modes leave out [ring_spline]: they have the ring held where that joint begins.")
        lead_corrections = [table.helix_slope or table.crowning for _, table in self.flanks]
        tilts = [*self.errors.tangential_tilt, *self.errors.radial_tilt]
        tilts += [self.tolerances.tangential_tilt, self.tolerances.radial_tilt] if self.tolerances else []
        if self.flat and any([*lead_corrections, *tilts, self.pins.seat_clearance]):
            warnings.append("In 2D, helix slopes, crowning, tilts and pins.seat_clearance have no effect on the loads.")
        for cause, keys in self._idle_keys().items():
            if given := [key for key, is_given in keys.items() if is_given]:
                warnings.append(f"{', '.join(given)} {'have' if given[1:] else 'has'} no effect {cause}.")
        return warnings

    def _idle_keys(self) -> dict[str, dict[str, object]]:
        """By cause: the keys that would have no effect here, each with whether the case gives it."""
        support, pins, ring, modes = self.support, self.pins, self.ring_support, self.modes
        driven_at_front = {"support.sun_driven_at": support.sun_driven_at == "front"}
        idle: dict[str, dict[str, object]] = {}
        if self.flat:
            keys = {
                f"pins.{key}": getattr(pins, key)
                for key in ("bearing_rows", "row_width", "row_spacing", "bore_diameter")
            }
            keys |= driven_at_front | {
                "support.torque_through": support.torque_through != SupportSection().torque_through
            }
            if ring:
                keys |= {f"ring_support.{key}": getattr(ring, key) for key in ("spline_mismatch", "spline_crowning")}
                keys["ring_support.bolts.axial_stiffness"] = ring.bolts and ring.bolts.axial_stiffness
            idle["on the FE model in 2D; model.dimensions = 3 would use the axial direction"] = keys
        elif support.sun == "fixed":
            idle["on a fixed sun, which is turned by its whole bore"] = dict(driven_at_front)
        if modes and not modes.speed_range:
            idle["without modes.speed_range"] = {
                "modes.damping_ratio": modes.damping_ratio != ModesSection().damping_ratio
            }
        return idle

    def gearbox(self) -> Fitted[tuple[Stage, Gearbox]]:
        """The stage as the formulas see it, and all that the assembled model needs."""
        planets = self.planet.count
        check_all(
            self.stage,
            self._flank_forms,
            self._check_options,
            lambda: self._bearing([]),
            lambda: self.errors.part(planets),
        )
        found = self.stage()
        stage, choices = found.parts, list(found.choices)
        if self.pins.seat_clearance and stage.pin is None:
            raise InputError("pins.seat_clearance", "is for loose pins; these are part of the carrier")
        for name, table in self.flanks:
            _check_rounding(f"flanks.{name}.tip_rounding", table.tip_rounding, stage.train.gears[name])
        ring, support = self._ring(stage, choices)
        box = Gearbox(
            stage.train,
            stage.material,
            stage.carrier,
            stage.pin,
            self._bearing(choices),
            self.support.sun,
            ring,
            support,
            stage.force,
            self._flank_forms(),
            self.errors.part(planets),
            sense=1 if self.load.direction == "forward" else -1,
            hand=-1 if self.gears.hand == "left" else 1,
            sun_driven_at_back=self.support.sun_driven_at == "back",
            seat_clearance=self.pins.seat_clearance or 0.0,
        )
        return Fitted((stage, box), tuple(choices))

    def check_teeth(self) -> None:
        if self.flat and self.gears.helix_angle:
            raise InputError("model.dimensions", "must be 3 for helical teeth")

    def _check_options(self) -> None:
        if self.gears.hand and not self.gears.helix_angle:
            raise InputError("gears.hand", "goes with helix_angle")
        if self.modes:
            self.material.part().require_density()
        if self.modes and self.modes.speed_range:
            if not self.modes.speed_range[0] < self.modes.speed_range[1]:
                raise InputError("modes.speed_range", "must run from the lower speed to the higher")
            if self.model.positions and self.model.positions < 8:
                raise InputError("model.positions", "must be at least 8 for the unstable bands of modes.speed_range")
        if self.ring_support and self.support.ring != "fixed":
            raise InputError("support.ring", "is replaced by the table ring_support; give one of them")

    def _flank_forms(self) -> dict[str, FlankForm]:
        forms = {}
        for name, table in self.flanks:
            with within(f"flanks.{name}"):
                forms[name] = table.part()
        return forms

    def _bearing(self, choices: list[Choice]) -> Bearing:
        """A planet's bearing: plain, or rows of rollers. Each default that it takes is added to `choices`."""
        pins, width = self.pins, self.gears.face_width

        def chosen(key: str, default: float, unit: str = "mm") -> float:
            if (given := getattr(pins, key)) is None:
                choices.append(Choice(f"pins.{key}", default, unit, "Assumed"))
            return default if given is None else given

        clearance = chosen("clearance", 0.0)
        if pins.bearing_stiffness is None:
            if given := [key for key in ("bearing_rows", "row_width", "row_spacing") if getattr(pins, key)]:
                raise InputError(f"pins.{given[0]}", "goes with bearing_stiffness; without that the bearing is plain")
            return Bearing(clearance)
        rows, row = chosen("bearing_rows", 2, ""), chosen("row_width", 0.4 * width)
        if rows == 1 and pins.row_spacing:
            raise InputError("pins.row_spacing", "is for two rows")
        if rows * row > width:
            raise Misfit("pins.row_width", "the rows are wider than the planet", width / rows)
        spacing = 0 if rows == 1 else chosen("row_spacing", float(np.clip(0.55 * width, row, width - row)))
        if rows == 2 and not row <= spacing <= width - row:
            raise Misfit("pins.row_spacing", "the rows overlap, or stand out of the planet", width - row)
        middles = dict.fromkeys(((width - spacing) / 2, (width + spacing) / 2))
        return Bearing(clearance, tuple((z - row / 2, z + row / 2) for z in middles), pins.bearing_stiffness)

    def _ring(self, stage: Stage, choices: list[Choice]) -> tuple[CutGear, Support | tuple[Holder, ...]]:
        """The ring gear, which may be wider than the planets, and what holds it."""
        table, planet_width = self.ring_support, stage.face_width
        if table is None:
            return stage.train.ring, self.support.ring
        with within("ring_support"):
            width = table.face_width or planet_width
            if not planet_width <= width <= 5 * planet_width:
                raise InputError("face_width", f"must be from the planets' {planet_width:g} mm to five times that")
            ring, span = replace(stage.train.ring, face_width=width), table.spline_span or (planet_width, width)
            found = table.holders(Seat(ring, stage.material, self.flat), span if span[1] > span[0] else (0, width))
            if any(isinstance(holder, InternalSpline) for holder in found.parts):
                if math.isclose(width, planet_width) or span[0] < planet_width:
                    key = "spline_span" if table.spline_span else "face_width"
                    end = f"which end at {planet_width:g} mm"
                    raise InputError(key, f"must leave the spline room behind the planets, {end}")
                check_span(span, width, "spline_span")
            elif table.spline_span:
                raise InputError("spline_span", "goes with a key of the internal spline, such as spline_stiffness")
        choices += [choice._replace(key=f"ring_support.{choice.key}") for choice in found.choices]
        return ring, found.parts


def _check_rounding(key: str, radius: float, gear: CutGear) -> None:
    """A rounding of the radius r takes r / tan(corner angle / 2) off the tip's land, which has two of them."""
    largest = gear.tip_radius * float(gear.half_tooth_angle(gear.tip_radius)) * math.tan(corner_angle(gear) / 2)
    if radius > largest:
        raise Misfit(key, f"{radius:g} mm is more than the tooth's tip has room for", 0.99 * largest)
