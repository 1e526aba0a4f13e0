"""A result as one self-contained HTML page, or as a fragment for a notebook."""

import base64
from collections.abc import Iterator, Mapping, Sequence

import jinja2

from fem_check.report import tables
from fem_check.results import Cell, Result, Table

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("fem_check.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
_TEMPLATES.globals["tables"] = tables
_TEMPLATES.filters["base64"] = lambda data: base64.b64encode(data).decode()


def _flat(prefix: str, value: object) -> Iterator[tuple[Cell, ...]]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _flat(f"{prefix}.{key}".lstrip("."), item)
    elif isinstance(value, list) and all(isinstance(item, Mapping) for item in value):
        for number, item in enumerate(value, 1):
            yield from _flat(f"{prefix}[{number}]", item)
    else:
        yield prefix, f"{value:.8g}" if isinstance(value, float) else str(value)


def fragment(result: Result) -> str:
    return _TEMPLATES.get_template("result.html").render(result=result)


def page(result: Result, figures: Sequence[tuple[str, str, bytes]]) -> str:
    inputs = {key: value for key, value in result.case.items() if key not in ("check", "expect")}
    rows = tuple(_flat("", inputs))
    return _TEMPLATES.get_template("report.html").render(
        result=result,
        figures=figures,
        inputs=Table("inputs", "Inputs, in N, mm, MPa and degrees", ("Key", "Value"), ("", ""), rows),
    )
