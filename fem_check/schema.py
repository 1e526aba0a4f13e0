"""What all case files share, and turning a failed validation into an `InputError`."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_serializer,
    field_validator,
    model_validator,
)
from pydantic.fields import FieldInfo

from analytic.errors import InputError, within
from analytic.material import Material
from fem_check.units import POSITIVE, Density, In, Number, Stress

SCHEMA = 1
Verdict = Literal["within", "outside", "inconclusive"]


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, and all of them."""
    names = list(known)
    close = difflib.get_close_matches(word.lower(), [name.lower() for name in names], n=1)
    hint = f"did you mean '{next(n for n in names if n.lower() == close[0])}'? " if close else ""
    return f"{hint}Known: {', '.join(names) or 'none'}"


def _existing_file(path: Path, info: ValidationInfo) -> Path:
    path = (Path((info.context or {}).get("folder", ".")) / path).resolve()
    if not path.is_file():
        raise ValueError(f"there is no file {path}")
    return path


File = Annotated[Path, AfterValidator(_existing_file)]
"""A path, relative to the case file."""


class Record(BaseModel):
    """Validated data, whose faults are reported as an `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def parse(cls, data: Mapping[str, Any], folder: Path = Path()) -> Self:
        try:
            return cls.model_validate(data, context={"folder": folder})
        except ValidationError as failure:
            first, *others = (_input_error(error) for error in failure.errors())
            raise InputError(first.field, "\n".join([first.cause, *map(str, others)])) from None


class Section(Record):
    """A table of a case file. Keys and choices are matched whatever their letter case, and no key is ignored."""

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: object) -> object:
        if not isinstance(data, Mapping):
            return data
        known = {field.alias or name: field for name, field in cls.model_fields.items()}
        cleaned = {}
        for key, value in data.items():
            name = str(key).strip().lower()
            if name not in known:
                raise InputError(str(key), f"unknown key; {suggestion(name, known)}")
            if name in cleaned:
                raise InputError(str(key), "is given twice")
            cleaned[name] = value.strip().lower() if isinstance(value, str) and _is_choice(known[name]) else value
        return cleaned

    def one_of(self, *names: str) -> str:
        """Which of these alternative keys is given."""
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) != 1:
            raise InputError(given[-1] if given else names[0], f"give exactly one of {', '.join(names)}")
        return given[0]


def _input_error(error: Mapping[str, Any]) -> InputError:
    place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in error["loc"])
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(f"{place}.{cause.field}".lstrip("."), cause.cause)
    wording = {
        "missing": "is missing",
        "model_type": "must be a table",
        "tuple_type": "must be a list (of tables: write [[double brackets]])",
    }
    general = error["msg"].replace("Input should", "must").replace("Tuple should", "must")
    text = cause or wording.get(error["type"], f"{general}, not {error['input']!r}")
    return InputError(place.lstrip("."), str(text))


def _mistaken_unit(modulus: float) -> str | None:
    return "GPa" if 60 <= modulus <= 450 else "Pa" if modulus > 1e8 else "kgf/cm^2 or psi" if modulus > 1.5e6 else None


class MaterialSection(Section):
    youngs_modulus: Stress = Field(description="A plain number that looks like GPa or Pa is refused")
    poissons_ratio: Number
    density: Density | None = Field(None, description='For natural frequencies; best as "7850 kg/m^3"')
    yield_strength: Annotated[Stress, POSITIVE] | None = Field(None, description="For the static strength check")

    @field_validator("youngs_modulus", mode="before")
    @classmethod
    def _plausible_modulus(cls, value: object) -> object:
        if isinstance(value, int | float) and (unit := _mistaken_unit(value)):
            raise ValueError(
                f'{value:g} looks like {unit}, but plain numbers are MPa; write "{value:g} {unit.split()[0]}", '
                f'or "{value:g} MPa" if that is meant'
            )
        return value

    @field_serializer("youngs_modulus")
    def _readable_again(self, value: float) -> float | str:
        return f"{value!r} MPa" if _mistaken_unit(value) else value

    @field_validator("density")
    @classmethod
    def _plausible_density(cls, value: float | None) -> float | None:
        if value is not None and value > 1e-7:
            raise ValueError(f'{value:g} t/mm^3 is denser than any solid; give the unit, as in "7850 kg/m^3"')
        return value

    def part(self) -> Material:
        with within("material"):
            return Material(self.youngs_modulus, self.poissons_ratio, self.density)


class CheckRow(Section):
    quantity: str = Field(description="Name of an FE quantity of this case")
    reference: Any = Field(description="The value to compare, in the quantity's unit or with its own")
    tolerance: Annotated[Number, POSITIVE] | None = Field(None, description="Default: that of the run")
    scale: Any = Field(None, description="Divide the difference by this, not by FE; for values near zero")
    id: str | None = Field(None, description="Default: model:quantity")
    model: str = Field("reference", description="Rows of one model share a table")
    source: str = Field("", description="Where the value comes from")
    expected: Verdict = Field("within", description="Any other verdict makes the exit status 1")
    note: str = ""


class Expectation(Section):
    checks: tuple[str, ...] = Field(description="Ids of checks that are known to miss")
    borderline: bool = Field(False, description="The check lies at the tolerance, so any verdict is expected")
    reason: str = Field(min_length=1, description="The physical reason")


class Case(Section):
    version: Literal[1] = Field(1, alias="schema", description="Version of the case file format")
    kind: Annotated[str, AfterValidator(lambda kind: kind.strip().lower())]
    name: str = Field("", description="Default: the file's name")
    tolerance: Annotated[Number, POSITIVE] = Field(0.10, description="Allowed size of a discrepancy")
    check: tuple[CheckRow, ...] = ()
    expect: tuple[Expectation, ...] = ()

    def resolved(self) -> dict[str, Any]:
        """The input in standard units, which reads back as the same case."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)


def flattened(value: object, key: str = "") -> dict[str, object]:
    """Nested tables as one, with keys such as `load[2].pressure`."""
    if isinstance(value, Mapping):
        parts = {f"{key}.{name}".lstrip("."): item for name, item in value.items()}
    elif isinstance(value, list | tuple) and all(isinstance(item, Mapping) for item in value):
        parts = {f"{key}[{number}]": item for number, item in enumerate(value, 1)}
    else:
        return {key: value}
    return {name: leaf for part, item in parts.items() for name, leaf in flattened(item, part).items()}


def annotations(field: FieldInfo) -> Iterator[Any]:
    """Everything that a field's type is built from: types, validators and limits."""
    waiting = [field.annotation, *field.metadata]
    while waiting:
        yield (part := waiting.pop())
        waiting += get_args(part)


def _is_choice(field: FieldInfo) -> bool:
    return any(get_origin(part) is Literal for part in annotations(field))


def field_unit(field: FieldInfo) -> str:
    checks = (part.func for part in annotations(field) if isinstance(part, BeforeValidator))
    return next((check.unit for check in checks if isinstance(check, In)), "")


def unit_of(case: Section, key: str) -> str:
    """The standard unit of the value at a dotted key. A key that the kind does not have is refused."""
    tables: list[type[BaseModel]] = [type(case)]
    for name in re.sub(r"\[\d+\]", "", key.lower()).split("."):
        fields = {name: field for table in tables for name, field in table.model_fields.items()}
        if name not in fields or key.lower() in ("kind", "version"):
            raise InputError(key, f"cannot be varied; {suggestion(name, sorted(fields.keys() - {'kind', 'version'}))}")
        tables = [part for part in annotations(fields[name]) if isinstance(part, type) and issubclass(part, BaseModel)]
    if tables:
        raise InputError(key, "is a table; name one of its keys")
    return field_unit(fields[name])
