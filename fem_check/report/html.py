"""A result as one self-contained HTML page, or as a fragment for a notebook."""

import base64
import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

import jinja2

from fem_check.case.keys import flattened
from fem_check.report import answer, tables, views
from fem_check.results.records import ResultData, Table

MOST_BYTES = 5_000_000
_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#B07800", "#3a93c6", "#444444", "#7a3fa0", "#8a5a2b")
_LOOKS = tuple(zip(_COLOURS, "●■▲◆▼○□△◇", strict=True))
_WIDEST, _MOST_ROWS = 1.0, 8
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("fem_check.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
_TEMPLATES.globals.update(tables=tables, answer=answer, views=views)
_TEMPLATES.filters["base64"] = lambda data: base64.b64encode(data).decode()


def fragment(result: ResultData) -> str:
    return _TEMPLATES.get_template("result.html").render(result=result)


def page(result: ResultData, figures: Sequence[tuple[str, str, bytes]], part: views.Views) -> str:
    """The text of report.html. `figures` are names, captions and PNG images.

    Where the page would be too large, the largest images become links.
    """
    inputs = {key: value for key, value in result.case.items() if key not in ("check", "expect")}
    rows = tuple((key, f"{v:.8g}" if isinstance(v, float) else str(v)) for key, v in flattened(inputs).items())
    images = {f"{name}.png": image for name, _, image in figures}
    images |= {name: image for name, image in part.files.items() if name in views.CAPTIONS}
    while True:
        text = _TEMPLATES.get_template("report.html").render(
            title=result.name,
            result=result,
            part=part,
            chart=_chart(result),
            captions={f"{name}.png": caption for name, caption, _ in figures},
            images=images,
            inputs=Table("inputs", "Inputs, in N, mm, MPa and degrees", ("Key", "Value"), ("", ""), rows),
        )
        if len(text.encode(errors="replace")) < MOST_BYTES or not images:
            return text
        del images[max(images, key=lambda name: len(images[name]))]


def index(results: Mapping[str, ResultData | str], lacking: Mapping[str, str]) -> str:
    return _TEMPLATES.get_template("index.html").render(title=f"{len(results)} cases", results=results, lacking=lacking)


class Point(NamedTuple):
    """One check in the chart.

    `place` and `reach`, which is half its error bar, are in percent of the chart's width, and `level` of its row.
    """

    model: str
    text: str
    place: float
    reach: float
    level: float
    off_scale: bool


class Row(NamedTuple):
    label: str
    band: float
    points: list[Point]


class Chart(NamedTuple):
    """The discrepancies of the main figures, laid out for the first screen of the page.

    It spans ± `span`, as a share. `looks` are each model's colour and symbol.
    """

    span: float
    rows: list[Row]
    looks: dict[str, tuple[str, str]]


def _chart(result: ResultData) -> Chart | None:
    main = list(answer.main_checks(result).items())[:_MOST_ROWS]
    checks = [check for _, row in main for check in row if check.discrepancy is not None]
    if not checks:
        return None
    widest = max(max(min(1.1 * abs(check.discrepancy or 0), _WIDEST), 1.5 * check.tolerance) for check in checks)
    step = 10 ** math.floor(math.log10(widest))
    span, rows = step * math.ceil(widest / step - 1e-9), []
    for name, row in main:
        points = []
        for index, check in enumerate(row):
            if check.discrepancy is not None:
                share = max(-1, min(check.discrepancy / span, 1))
                reach = min((answer.margin(result, check) - abs(check.discrepancy)) / span, 1 - abs(share))
                level = 50 + 50 * ((index + 0.5) / len(row) - 0.5)
                points.append(
                    Point(check.model, answer.gap(result, check), 50 + 50 * share, 50 * reach, level, abs(share) == 1)
                )
        label = "† " * any(check.scale for check in row) + (result.quantities[name].label or name)
        rows.append(Row(label, 50 * min(row[0].tolerance / span, 1), points))
    return Chart(span, rows, dict(zip(dict.fromkeys(check.model for check in checks), cycle(_LOOKS))))
