"""Writing a run into a folder, reading it back, and drawing it again."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from fem_check.case import files
from fem_check.case.schema import SCHEMA
from fem_check.case.text import read_bytes, read_json
from fem_check.errors import InputError
from fem_check.fe.core.field import CyclicField
from fem_check.report import html, tables, views
from fem_check.results.records import ResultData
from fem_check.results.study import Findings, Study
from fem_check.workflows.illustration import completed, illustrate, only_frequencies
from fem_check.workflows.result import Fields, Result, field_file

MANIFEST = ".fem-check-files"
NOT_RUN = "not-run.json"
Contents = Mapping[str, str | bytes]


@dataclass(frozen=True)
class Folder:
    """An output folder. Its manifest lists the files that fem-check wrote, and no other is replaced or removed."""

    path: Path

    def claim(self, names: Iterable[str] = ("results.json", "report.html")) -> set[str]:
        """Make sure that `names` can be written; return the files of earlier runs."""
        manifest = self.path / MANIFEST
        try:
            listed = set(manifest.read_text("utf-8", "replace").splitlines()) if manifest.is_file() else set()
            ours = {path.name for path in self.path.iterdir()} & listed if self.path.is_dir() else set()
        except OSError as error:
            raise InputError("out", f"cannot read {error.filename}: {error.strerror}") from None
        for name in names:
            if (self.path / name).exists() and name not in ours:
                raise InputError(
                    "out", f"{self.path / name} was not written by fem-check; move it or choose another folder"
                )
        files.write(manifest, "\n".join(sorted(ours)))
        return ours

    def add(self, contents: Contents, others: Iterable[str] = ()) -> None:
        """Write files, replacing none until all are on the disk. `others` are files that the caller will write."""
        names = {*contents, *others}
        files.write(self.path / MANIFEST, "\n".join(sorted(self.claim(names) | names)))
        with ExitStack() as pending:
            for name, content in contents.items():
                scratch = pending.enter_context(files.replacing(self.path / name))
                scratch.write_bytes(content.encode() if isinstance(content, str) else content)

    def replace(self, contents: Contents) -> None:
        """Write files, and remove what earlier runs left beside them."""
        stale = self.claim(contents) - contents.keys()
        self.add(contents)
        for name in stale:
            try:
                (self.path / name).unlink(missing_ok=True)
            except OSError as error:
                raise InputError("out", f"cannot remove {self.path / name}: {error.strerror}") from None


def to_json(content: object) -> str:
    return json.dumps(content, allow_nan=False)


def write_run(folder: Path, study: Study[Any], result: Result, findings: Findings) -> str:
    """Replace a folder's last run by this one, and return a message about what had to be left out, if anything.

    The folder is not touched until every file has been made.
    """
    from fem_check.report import figures

    fields = {name: f.quadratic() if isinstance(f, CyclicField) else f for name, f in findings.fields.items()}
    vibrating = only_frequencies(result.quantities)
    with ThreadPoolExecutor(1) as pool:  # it mostly waits for the process that draws the pictures
        illustration = pool.submit(illustrate, study, fields, findings.rolled, vibrating=vibrating)
        rendered = figures.render(result)
        stored = {f"{name}.vtu": field_file(field) for name, field in fields.items()}
        shown = illustration.result()
    stored["results.json"] = to_json(result.to_dict()).encode()
    Folder(folder).replace(_report_files(result, rendered, shown) | stored)
    return shown.left_out


def _report_files(
    result: ResultData, figures: Sequence[tuple[str, str, dict[str, bytes]]], part: views.Views
) -> dict[str, str | bytes]:
    """The tables, the figures, the views of the part and the page, by file name."""
    contents: dict[str, str | bytes] = {f"{t.id}.csv": tables.to_csv(t) for t in tables.data_tables(result)}
    quantities = tables.quantity_table(result, list(result.quantities), "FE quantities")
    for table in (*tables.check_tables(result), quantities, *result.tables):
        if table.rows:
            contents |= {f"{table.id}.md": tables.to_markdown(table), f"{table.id}.tex": tables.to_latex(table)}
    for _, _, images in figures:
        contents |= images
    shown = [(name, caption, images[f"{name}.png"]) for name, caption, images in figures]
    return contents | part.files | {"report.html": html.page(result, shown, part)}


def read_result(folder: str | os.PathLike[str]) -> Result:
    """The result that `verify` stored in a folder, or in that results.json itself."""
    path = Path(folder) / "results.json" if Path(folder).is_dir() else Path(folder)
    try:
        result = TypeAdapter(ResultData).validate_python(read_json(path, SCHEMA))
    except ValidationError as failure:
        error = failure.errors()[0]
        raise InputError(str(path), f"is damaged at {'.'.join(map(str, error['loc']))}: {error['msg']}") from None
    if not (
        {"name", "kind"} <= result.case.keys()
        and "meshes" in result.provenance
        and all(c.quantity in result.quantities for c in result.checks)
    ):
        raise InputError(str(path), "is damaged: its case, provenance or quantities are incomplete")
    return Result(**vars(result), fields=Fields({file.stem: file for file in _stored_fields(path.parent)}))


def _stored_fields(folder: Path) -> list[Path]:
    """A folder's .vtu files, without those that its manifest shows to be the user's."""
    found, manifest = sorted(folder.absolute().glob("[!.]*.vtu")), folder / MANIFEST
    if not manifest.is_file():
        return found
    listed = manifest.read_text("utf-8", "replace").splitlines()
    return [file for file in found if file.name in listed]


def redraw(folder: Path) -> tuple[Result, str]:
    """Write a stored run's tables, figures and page again. Its views are kept, or made if it lacks them."""
    from fem_check.report import figures

    result, ours = read_result(folder), Folder(folder).claim(())
    kept = views.Views({name: read_bytes(folder / name) for name in views.FILES if name in ours})
    shown = completed(kept, result, _stored_fields(folder))
    Folder(folder).add(_report_files(result, figures.render(result), shown))
    return result, shown.left_out


def write_index(folder: Path, results: Mapping[str, Result | str], lacking: Mapping[str, str] | None = None) -> None:
    """Write the page that lists several runs.

    `results` are by subfolder, with the reason in place of a case that failed. `lacking` says why others were not run.
    """
    contents = {"index.html": html.index(results, lacking or {})}
    if lacking or NOT_RUN in Folder(folder).claim(()):
        contents[NOT_RUN] = to_json({"schema": SCHEMA, "lacking": dict(lacking or {})})
    Folder(folder).add(contents)


def read_lacking(folder: Path) -> dict[str, str]:
    """The cases that were not run, each with what it lacks, as `write_index` stored them."""
    if not (path := folder / NOT_RUN).is_file():
        return {}
    if not isinstance(lacking := read_json(path, SCHEMA, "lacking")["lacking"], dict):
        raise InputError(str(path), "is damaged at lacking: it must be a table")
    return lacking
