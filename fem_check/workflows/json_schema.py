"""The JSON Schema of case files, for editors. It knows keys, types and choices, but not whether parts fit."""

from typing import Any, get_origin

from pydantic.fields import FieldInfo

from fem_check.case import catalogue
from fem_check.case.schema import Section, Toothed, annotations, choices, field_unit, inner_tables
from fem_check.workflows.loading import study_type

Schema = dict[str, Any]
_PLAIN_TYPES: dict[object, Schema] = {
    bool: {"type": "boolean"},
    int: {"type": ["integer", "string"]},
    float: {"type": ["number", "string"]},
    str: {"type": "string"},
    dict: {"type": "object"},
}


def case_schema() -> Schema:
    tables: dict[str, Schema] = {}
    kinds = catalogue.kinds()
    rules = [
        {
            "if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]},
            "then": _table(study_type(kind).case_type, tables),
        }
        for kind in kinds
    ]
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "fem-check case file",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": list(kinds)}},
        "allOf": rules,
        "definitions": tables,
    }


def _table(model: type[Section], tables: dict[str, Schema]) -> Schema:
    """A reference to the model's schema, which is added to `tables`."""
    name = f"{model.__module__.removeprefix('fem_check.')}.{model.__name__}"
    if name not in tables:
        fields = model.fields_by_key()
        required = [key for key, field in fields.items() if field.is_required()]
        either: Schema = {}
        if issubclass(model, Toothed) and "module" in required:
            required.remove("module")
            either = {"oneOf": [{"required": ["module"]}, {"required": ["diametral_pitch"]}]}
        properties = {key: _key(field, tables) for key, field in fields.items()}
        tables[name] = {
            "type": "object",
            "properties": properties,
            "required": required,
            "additionalProperties": False,
            **either,
        }
    return {"$ref": f"#/definitions/{name}"}


def _key(field: FieldInfo, tables: dict[str, Schema]) -> Schema:
    sorts = [get_origin(part) or part for part in annotations(field)]
    options = [_table(table, tables) for table in inner_tables(field)]
    options += [{"enum": choices(field)}] if choices(field) else []
    if not options:
        options = [
            schema for sort, schema in _PLAIN_TYPES.items() if sort in sorts and (sort is not str or dict not in sorts)
        ]
    schema = (
        dict(options[0]) if len(options) == 1 and "$ref" not in options[0] else {"anyOf": options} if options else {}
    )
    if tuple in sorts:  # some lists of numbers may be one number, or a table of lists
        listed = {"type": "array", "items": schema}
        schema = (
            {"anyOf": [listed, schema]} if (float in sorts and field_unit(field) == "mm") or dict in sorts else listed
        )
    unit = field_unit(field).replace("*", "·")
    words = ". ".join(filter(None, (field.description, unit and f"In {unit}, or a string with its unit")))
    default = {"default": field.default} if isinstance(field.default, bool | int | float | str) else {}
    return schema | ({"description": words} if words else {}) | default
