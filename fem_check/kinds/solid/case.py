"""The solid case file."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from analytic.errors import InputError
from fem_check.case.schema import Case, File, Section, suggestion
from fem_check.case.tables.material import MaterialSection
from fem_check.case.units import POSITIVE, Angle, Count, Force, In, Length, Stress, Torque
from fem_check.fe.core.body import Theory
from fem_check.results.gauges import FIELD_UNITS

Axis = Literal["x", "y", "z"]
Range = Annotated[tuple[Length, Length], BeforeValidator(lambda v: v if isinstance(v, list | tuple) else (v, v))]
ForceDensity = Annotated[float, BeforeValidator(In("N/mm^3"))]
_VECTOR = Field(min_length=2, max_length=3)

TOTAL_UNITS = (
    {f"reaction_{axis}": "N" for axis in "xyz"}
    | {f"reaction_moment_{axis}": "N*mm" for axis in "xyz"}
    | {"strain_energy": "mJ"}
)


class RegionRow(Section):
    """The nodes that meet every condition; each is one value or a range [from, to]."""

    name: str
    x: Range | None = None
    y: Range | None = None
    z: Range | None = None
    r: Range | None = Field(None, description="Distance from the z axis")


class SupportRow(Section):
    on: str
    fix: tuple[Axis, ...] = Field(("x", "y", "z"), min_length=1, description="The components that are held")
    displacement: Annotated[tuple[Length, ...], _VECTOR] = Field((0, 0, 0), description="They follow this shift")
    rotation: tuple[Angle, Angle, Angle] = Field((0, 0, 0), description="and this small rotation about the origin")


class LoadRow(Section):
    on: str | None = Field(None, description="A region; body_force takes none")
    pressure: Stress | None = Field(None, description="Positive pushes on the surface")
    traction: Annotated[tuple[Stress, ...], _VECTOR] | None = None
    force: Annotated[tuple[Force, ...], _VECTOR] | None = Field(None, description="A total, spread evenly")
    moment: tuple[Torque, Torque, Torque] | None = Field(None, description="A couple, spread linearly on a surface")
    body_force: Annotated[tuple[ForceDensity, ...], _VECTOR] | None = Field(None, description="On the whole body")

    @property
    def sort(self) -> str:
        return self.one_of("pressure", "traction", "force", "moment", "body_force")

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if (self.sort == "body_force") != (self.on is None):
            raise InputError("on", "is missing" if self.on is None else "does not go with body_force")
        return self


class ProbeRow(Section):
    name: str = Field(min_length=1, description="Becomes the name of the quantity")
    field: str
    at: Annotated[tuple[Length, ...], _VECTOR] | None = Field(None, description="A point; or give `on`")
    on: str | None = Field(None, description="A region")
    reduce: Literal["max", "min", "mean"] = Field("max", description="Over the region; the mean is by area or length")

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.field not in FIELD_UNITS | TOTAL_UNITS:
            raise InputError("field", f"'{self.field}' is unknown; {suggestion(self.field, FIELD_UNITS | TOTAL_UNITS)}")
        if self.field == "strain_energy":
            if self.at or self.on:
                raise InputError("field", "strain_energy is that of the whole body, and takes neither at nor on")
        elif self.one_of("at", "on") == "at" and self.field in TOTAL_UNITS:
            raise InputError("at", "a reaction is a sum over a region; give `on`")
        return self


class ModelSection(Section):
    theory: Theory | None = Field(None, description="Default: 3d; in 2D as the element types say, else plane-stress")
    thickness: Annotated[Length, POSITIVE] | None = Field(
        None, description="For plane stress and plane strain. Default: that of a deck's section, else 1"
    )
    ignore: tuple[str, ...] = Field((), description="Unsupported keywords of a deck to solve without, such as *TIE")
    element_size: Annotated[Length, POSITIVE] | None = Field(None, description="Of the coarsest mesh of a STEP file")


class ModesSection(Section):
    count: Annotated[Count, Field(ge=0, le=100)] = Field(0, description="Adds frequency_1, frequency_2, ...")


class SolidCase(Case):
    mesh: File = Field(description=".msh, .inp, .vtu or .frd, in mm; or a STEP file")
    material: MaterialSection
    model: ModelSection = ModelSection()
    region: tuple[RegionRow, ...] = ()
    support: tuple[SupportRow, ...] = ()
    load: tuple[LoadRow, ...] = ()
    probe: tuple[ProbeRow, ...] = ()
    modes: ModesSection = ModesSection()
