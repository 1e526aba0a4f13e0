"""A result as one self-contained HTML page, or as a fragment for a notebook."""

import base64
from collections.abc import Mapping, Sequence

import jinja2

from fem_check.case.keys import flattened
from fem_check.report import answer, tables, views
from fem_check.report.chart import chart
from fem_check.results.records import ResultData, Table

MOST_BYTES = 5_000_000
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("fem_check.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
_TEMPLATES.globals.update(tables=tables, answer=answer, views=views)
_TEMPLATES.filters["base64"] = lambda data: base64.b64encode(data).decode()


def load_templates() -> None:
    """Compile them now, so that a page need not wait for that."""
    for name in _TEMPLATES.list_templates(extensions=["html"]):
        _TEMPLATES.get_template(name)


def fragment(result: ResultData) -> str:
    return _TEMPLATES.get_template("result.html").render(result=result)


def page(result: ResultData, figures: Sequence[tuple[str, str, bytes]], part: views.Views) -> str:
    """`figures` are names, captions and PNG images. Where the page would be too large, its largest become links."""
    inputs = {key: value for key, value in result.case.items() if key not in ("check", "expect")}
    rows = tuple((key, f"{v:.8g}" if isinstance(v, float) else str(v)) for key, v in flattened(inputs).items())
    images = {f"{name}.png": image for name, _, image in figures}
    images |= {name: image for name, image in part.files.items() if name in views.CAPTIONS}
    while True:
        text = _TEMPLATES.get_template("report.html").render(
            title=result.name,
            result=result,
            part=part,
            chart=chart(result),
            captions={f"{name}.png": caption for name, caption, _ in figures},
            images=images,
            inputs=Table("inputs", "Inputs, in N, mm, MPa and degrees", ("Key", "Value"), ("", ""), rows),
        )
        if len(text.encode(errors="replace")) < MOST_BYTES or not images:
            return text
        del images[max(images, key=lambda name: len(images[name]))]


def index(results: Mapping[str, ResultData | str], lacking: Mapping[str, str]) -> str:
    return _TEMPLATES.get_template("index.html").render(title=f"{len(results)} cases", results=results, lacking=lacking)
