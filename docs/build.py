"""Regenerates the parts of the manual that come from the program.

python docs/build.py            the case-file reference, the JSON Schema and the drawings
python docs/build.py --tables   also the tables of results between <!-- case: NAME --> and <!-- end -->
python docs/build.py --atlas    also the maps, from the commands in atlas.md
python docs/build.py --runs     also the output of each benchmark between <!-- run: COMMAND --> and <!-- end -->; hours

With the paths of pages, --tables and --runs fill only those.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import get_origin

from pydantic.fields import FieldInfo

from fem_check import verify
from fem_check.case import catalogue
from fem_check.case.schema import Case, Section, annotations, choices, field_unit, inner_tables
from fem_check.cli import main
from fem_check.drawings import drawing_of
from fem_check.report import svg, tables
from fem_check.workflows.json_schema import case_schema
from fem_check.workflows.loading import load, study_type
from fem_check.workflows.result import Result
from fem_check.workflows.starts.draft import template

DOCS = Path(__file__).parent
_HEADER = ["| Key | Unit or values | Default | Meaning |", "|---|---|---|---|"]


def _rows(model: type[Section], prefix: str, skip: object = ()) -> Iterator[str]:
    for name, field in model.model_fields.items():
        if name in skip:
            continue
        key, inner = f"{prefix}{field.alias or name}", inner_tables(field)
        if not inner:
            values = ", ".join(f"`{value}`" for value in choices(field)) or field_unit(field).replace("*", "·")
            if any(get_origin(part) is tuple for part in annotations(field)):
                values = f"list: {values}" if values else "list"
            yield f"| `{key}` | {values} | {_default(field)} | {field.description or ''} |"
            continue
        heading = f"[[{key}]]" if get_origin(field.annotation) is tuple else f"[{key}]"
        yield f"| **`{heading}`** | | {'required' if field.is_required() else ''} | {field.description or ''} |"
        yield from dict.fromkeys(row for table in inner for row in _rows(table, f"{key}."))


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = list(field.default) if isinstance(field.default, tuple) else field.default
    return "" if default in (None, "") else f"`{default}`"


def reference() -> str:
    lines = [
        "# Case-file reference",
        "",
        "Made from the schema by `python docs/build.py`. [Case files](case-files.md) gives the rules.",
        "",
    ]
    lines += ["## Every kind", "", *_HEADER, *_rows(Case, "")]
    for kind, summary in catalogue.kinds().items():
        lines += ["", f"## {kind}", "", f"{summary} See [its sheet]({kind}.md).", "", *_HEADER]
        lines += _rows(study_type(kind).case_type, "", Case.model_fields)
    return "\n".join([*lines, ""])


def generated() -> dict[str, str]:
    """The generated files, by their paths under docs/. Each kind's drawing is that of its template."""
    files = {"reference.md": reference(), "case.schema.json": json.dumps(case_schema(), indent=1) + "\n"}
    for kind in catalogue.kinds():
        case = template(kind).tables()
        drawing = drawing_of(load(Path(case["mesh"]).stem if "mesh" in case else case))  # a built-in case has the mesh
        files[f"drawings/{kind}.svg"] = svg.document(drawing)
    return files


@cache
def _result(name: str) -> Result:
    return verify(name)


def _case_table(name: str, *only: str) -> str:
    """FE beside each model's value and discrepancy, bold where it is outside the tolerance."""
    result = _result(name)
    checks = [check for check in result.checks if not only or check.quantity in only]
    models = list(dict.fromkeys(check.model for check in checks))
    cells = {}
    for check in checks:
        gap = tables.percent(check.discrepancy) + "?" * (check.verdict == "inconclusive")
        text = f"{check.reference:.4g} ({gap})"
        cells[check.quantity, check.model] = f"**{text}**" if check.verdict == "outside" else text
    names = only or dict.fromkeys(check.quantity for check in checks)
    rows = [["Quantity", "FE", *(f"`{model}`" for model in models)]]
    rows += [
        [
            tables.label(result, key).replace("*", "·"),
            result.quantities[key].text(),
            *(cells.get((key, m), "") for m in models),
        ]
        for key in names
    ]
    if len(models) > 5:
        rows = [list(column) for column in zip(*rows, strict=True)]
    header, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([header, "|---" + "|--:" * (len(rows[0]) - 1) + "|", *body])


def _printed(*arguments: str) -> str:
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=DOCS.parent, stdout=subprocess.PIPE, text=True, check=True).stdout.strip()


def fill(page: Path, tag: str, content: Callable[..., str]) -> None:
    """Replace what stands between each <!-- TAG: WORDS --> and <!-- end --> by the `content` of those words."""

    def filled(found: re.Match[str]) -> str:
        return f"<!-- {tag}: {found[1]} -->\n{content(*shlex.split(found[1]))}\n<!-- end -->"

    text = re.sub(rf"<!-- {tag}: (.*?) -->.*?<!-- end -->", filled, page.read_text("utf-8"), flags=re.DOTALL)
    page.write_text(text, "utf-8")


def draw_atlas() -> None:
    for command in re.findall(r"^fem-check (sweep .*)$", (DOCS / "atlas.md").read_text("utf-8"), re.MULTILINE):
        words = shlex.split(command)
        main(words)
        folder = Path(words[words.index("--out") + 1])
        for image in folder.glob("map-*.png"):
            shutil.copyfile(image, DOCS / "atlas" / image.name.replace("map", folder.name, 1))


if __name__ == "__main__":
    for name, text in generated().items():
        (DOCS / name).write_text(text, "utf-8")
    pages = [Path(word) for word in sys.argv[1:] if word.endswith(".md")]
    for path in pages or [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]:
        if "--tables" in sys.argv:
            fill(path, "case", _case_table)
        if "--runs" in sys.argv:
            fill(path, "run", _printed)
    if "--atlas" in sys.argv:
        draw_atlas()
