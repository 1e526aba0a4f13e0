"""What all case files share, and turning a failed validation into an `InputError`."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic.fields import FieldInfo
from pydantic.functional_validators import ModelWrapValidatorHandler

from analytic.errors import Faults, InputError, joined
from fem_check.case.units import POSITIVE, DiametralPitch, In, Number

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
    def fields_by_key(cls) -> dict[str, FieldInfo]:
        """The fields, under their keys in a file."""
        return {field.alias or name: field for name, field in cls.model_fields.items()}

    @classmethod
    def parse(cls, data: Mapping[str, Any], folder: Path = Path()) -> Self:
        try:
            return cls.model_validate(data, context={"folder": folder})
        except ValidationError as failure:
            raise _input_errors(failure) from None


class Section(Record):
    """A table of a case file. Keys and choices are matched whatever their letter case, and no key is ignored."""

    @model_validator(mode="wrap")
    @classmethod
    def _known_keys(cls, data: object, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Refuse unknown keys, and report the faults of the other keys along with them."""
        if not isinstance(data, Mapping):
            return validate(data)
        known, cleaned, faults = cls.fields_by_key(), {}, Faults()
        for key, value in data.items():
            name = str(key).strip().lower()
            if name not in known:
                faults.add(InputError(str(key), f"unknown key; {suggestion(name, known)}"))
            elif name in cleaned:
                faults.add(InputError(str(key), "is given twice"))
            else:
                cleaned[name] = value.strip().lower() if isinstance(value, str) and choices(known[name]) else value
        with faults.noting():
            cleaned = cls.completed(cleaned)
        if not faults.found:
            return validate(cleaned)
        try:
            validate(cleaned)
        except ValidationError as failure:
            reported = " ".join(map(str, faults.found))
            for fault in _input_errors(failure).faults:
                if not (fault.cause == "is missing" and f"'{fault.field}'" in reported):  # it is only misspelt
                    faults.add(fault)
        raise joined(faults.found)

    @classmethod
    def completed(cls, keys: dict[str, Any]) -> dict[str, Any]:
        """The keys as typed, with those that stand for others replaced."""
        return keys

    @classmethod
    def known_part(cls, data: Mapping[str, Any]) -> dict[str, Any]:
        """The data without the keys that this table lacks, at any depth."""
        fields, known = cls.fields_by_key(), {}
        for key, value in data.items():
            if key in fields:
                inner = inner_tables(fields[key])
                known[key] = inner[0].known_part(value) if inner and isinstance(value, Mapping) else value
        return known

    def examine(self, name: str, tables: Mapping[str, "Section"]) -> None:
        """Raise the faults of the part that this table describes, as far as the sound `tables` beside it tell."""

    def one_of(self, *names: str) -> str:
        """Which of these alternative keys is given."""
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) != 1:
            raise InputError(given[-1] if given else names[0], f"give exactly one of {', '.join(names)}")
        return given[0]


class Toothed(Section):
    """A table with a `module`, which may be given as a diametral pitch."""

    diametral_pitch: Annotated[DiametralPitch, POSITIVE] | None = Field(
        None, exclude=True, description="Teeth per inch of diameter; in place of module"
    )

    @classmethod
    def completed(cls, keys: dict[str, Any]) -> dict[str, Any]:
        if keys.get("diametral_pitch") is None:
            return keys
        if "module" in keys:
            raise InputError("diametral_pitch", "give exactly one of module, diametral_pitch")
        try:
            pitch = TypeAdapter(Annotated[DiametralPitch, POSITIVE]).validate_python(keys["diametral_pitch"])
        except ValidationError:
            pitch = 1.0  # its own field reports the fault
        return keys | {"module": 25.4 / pitch}


def _input_errors(failure: ValidationError) -> InputError:
    return joined(map(_input_error, failure.errors()))


def _input_error(error: Mapping[str, Any]) -> InputError:
    place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in error["loc"])
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return joined(fault.under(f"{place}.{fault.field}".lstrip(".")) for fault in cause.faults)
    wording = {
        "missing": "is missing",
        "model_type": "must be a table",
        "tuple_type": "must be a list (of tables: write [[double brackets]])",
    }
    general = error["msg"].replace("Input should", "must").replace("Tuple should", "must")
    text = cause or wording.get(error["type"], f"{general}, not {error['input']!r}")
    return InputError(place.lstrip("."), str(text))


def _ascending(limits: tuple[float, float]) -> tuple[float, float]:
    if limits[0] >= limits[1]:
        raise ValueError(f"must run from the least discrepancy to the largest, not {list(limits)}")
    return limits


Range = Annotated[tuple[Number, Number], AfterValidator(_ascending)]


def _one_range_or_many(value: object) -> object:
    """Validate a range or a table of ranges. The form is chosen first, so that an error speaks of that form."""
    try:
        return TypeAdapter[Any](dict[str, Range] if isinstance(value, Mapping) else Range).validate_python(value)
    except ValidationError as failure:
        first = _input_error(failure.errors()[0])
        raise ValueError(f"{first.field} {first.cause}".strip()) from None


class CheckRow(Section):
    quantity: str = Field(description="Name of an FE quantity of this case")
    reference: Any = Field(description="The value to compare, in the quantity's unit or with its own")
    tolerance: Annotated[Number, POSITIVE] | None = Field(None, description="Default: that of the run")
    scale: Any = Field(None, description="Divide the difference by this, not by FE; for values near zero")
    id: str | None = Field(None, description="Default: model:quantity")
    model: str = Field("reference", description="Rows of one model share a table")
    source: str = Field("", description="Where the value comes from")
    expected: Verdict = Field("within", description="Any other verdict makes the exit status 1")
    expected_range: Range | None = Field(None, description="The least and largest discrepancy; it replaces expected")
    note: str = ""


class Expectation(Section):
    checks: tuple[str, ...] = Field((), description="Ids of checks that are known to miss")
    expected_range: Annotated[Range | dict[str, Range], BeforeValidator(_one_range_or_many)] | None = Field(
        None, description="The least and largest discrepancy that is excused; or a table of such pairs by check id"
    )
    borderline: bool = Field(False, description="Without a range: any verdict is expected")
    reason: str = Field(min_length=1, description="The physical reason")

    @model_validator(mode="after")
    def _names_its_checks(self) -> Self:
        if "checks" not in self.model_fields_set and not self.names:
            raise InputError("checks", "is missing")
        if self.borderline and self.expected_range:
            raise InputError("borderline", "is replaced by expected_range, within which any verdict is expected")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys([*self.checks, *(self.expected_range if isinstance(self.expected_range, dict) else ())])
        )

    def range_of(self, check: str) -> tuple[float, float] | None:
        return self.expected_range.get(check) if isinstance(self.expected_range, dict) else self.expected_range


class Case(Section):
    version: Literal[1] = Field(1, alias="schema", description="Version of the case file format")
    kind: Annotated[str, AfterValidator(lambda kind: kind.strip().lower())]
    name: str = Field("", description="Default: the file's name")
    tolerance: Annotated[Number, POSITIVE] = Field(0.10, description="Allowed size of a discrepancy")
    formula_misses: Literal["fail", "report"] | None = Field(
        None, description="With report, a built-in formula's miss leaves the exit status at 0. Default: fail"
    )
    check: tuple[CheckRow, ...] = ()
    expect: tuple[Expectation, ...] = ()

    def resolved(self) -> dict[str, Any]:
        """The input in standard units, which reads back as the same case."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)

    @classmethod
    def table_faults(cls, data: Mapping[str, Any], folder: Path) -> list[InputError]:
        """The faults of the parts in each table that parses, so that one message can list all that is wrong."""
        tables, faults = {}, Faults()
        for name, field in cls.model_fields.items():
            if isinstance(data.get(name), Mapping):
                with suppress(ValidationError):
                    adapter = TypeAdapter[Any](field.rebuild_annotation())
                    tables[name] = adapter.validate_python(data[name], context={"folder": folder})
        for name, table in tables.items():
            with faults.noting(), suppress(ArithmeticError):
                table.examine(name, tables)
        return faults.found


def annotations(field: FieldInfo) -> Iterator[Any]:
    """Everything that a field's type is built from: types, validators and limits."""
    waiting = [field.annotation, *field.metadata]
    while waiting:
        yield (part := waiting.pop())
        waiting += get_args(part)


def inner_tables(field: FieldInfo) -> list[type[Section]]:
    """The kinds of table that a field may hold; none for a plain value."""
    return [part for part in annotations(field) if isinstance(part, type) and issubclass(part, Section)]


def choices(field: FieldInfo) -> list[Any]:
    """The values that a field is limited to; none for a free one."""
    return [value for part in annotations(field) if get_origin(part) is Literal for value in get_args(part)]


def field_unit(field: FieldInfo) -> str:
    checks = (part.func for part in annotations(field) if isinstance(part, BeforeValidator))
    return next((check.unit for check in checks if isinstance(check, In)), "")
