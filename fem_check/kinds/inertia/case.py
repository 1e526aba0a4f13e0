"""The inertia case file."""

from pydantic import Field

from fem_check.case.schema import Section
from fem_check.case.tables.train import CarriedCase, TrainPinsSection, TrainTables
from fem_check.case.units import Length, Number


class DifferentialSection(Section):
    ring_speed: Number = Field(0.1, description="Over the sun's; negative if it turns the other way")


class InertiaPinsSection(TrainPinsSection):
    bore_diameter: Length | None = Field(None, description="Of hollow pins, from end to end. Default: solid")


class InertiaCase(CarriedCase):
    pins: InertiaPinsSection = InertiaPinsSection()
    differential: DifferentialSection = DifferentialSection()
    closing: TrainTables | None = Field(None, description="The closed train's second stage. Default: like the first")
