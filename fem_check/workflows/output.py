"""Folders of results."""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from fem_check.case import files
from fem_check.case.schema import SCHEMA
from fem_check.case.text import read_bytes, read_json
from fem_check.errors import InputError
from fem_check.report import bundle, html, views
from fem_check.results.records import ResultData
from fem_check.workflows.fields import Fields
from fem_check.workflows.illustration import completed
from fem_check.workflows.result import Result

MANIFEST = ".fem-check-files"
NOT_RUN = "not-run.json"
Contents = Mapping[str, str | bytes]


@dataclass(frozen=True)
class Folder:
    """A manifest lists the files that fem-check wrote here. No other file is ever replaced or removed."""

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
        """No file is replaced until all are on the disk. `others` are files that the caller is about to write."""
        names = {*contents, *others}
        files.write(self.path / MANIFEST, "\n".join(sorted(self.claim(names) | names)))
        with ExitStack() as pending:
            for name, content in contents.items():
                scratch = pending.enter_context(files.replacing(self.path / name))
                scratch.write_bytes(content.encode() if isinstance(content, str) else content)

    def replace(self, contents: Contents) -> None:
        """As `add`, and remove what earlier runs left beside them."""
        stale = self.claim(contents) - contents.keys()
        self.add(contents)
        for name in stale:
            try:
                (self.path / name).unlink(missing_ok=True)
            except OSError as error:
                raise InputError("out", f"cannot remove {self.path / name}: {error.strerror}") from None


def to_json(content: object) -> str:
    return json.dumps(content, allow_nan=False)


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
    """Where a manifest tells, without the .vtu files that the user has put there."""
    found, manifest = sorted(folder.absolute().glob("[!.]*.vtu")), folder / MANIFEST
    if not manifest.is_file():
        return found
    listed = manifest.read_text("utf-8", "replace").splitlines()
    return [file for file in found if file.name in listed]


def redraw(folder: Path) -> tuple[Result, str]:
    """Tables, figures and the page from what is stored. Views are kept, or made if the run lacks them."""
    from fem_check.report import figures

    result, ours = read_result(folder), Folder(folder).claim(())
    kept = views.Views({name: read_bytes(folder / name) for name in views.FILES if name in ours})
    shown = completed(kept, result, _stored_fields(folder))
    Folder(folder).add(bundle.files(result, figures.render(result), shown))
    return result, shown.left_out


def write_index(folder: Path, results: Mapping[str, Result | str], lacking: Mapping[str, str] | None = None) -> None:
    """`results` are by subfolder; for a case that failed, the reason. `lacking` says why others were not run."""
    contents = {"index.html": html.index(results, lacking or {})}
    if lacking or NOT_RUN in Folder(folder).claim(()):
        contents[NOT_RUN] = to_json({"schema": SCHEMA, "lacking": dict(lacking or {})})
    Folder(folder).add(contents)


def read_lacking(folder: Path) -> dict[str, str]:
    """What `write_index` was last told about the cases that were not run."""
    if not (path := folder / NOT_RUN).is_file():
        return {}
    if not isinstance(lacking := read_json(path, SCHEMA, "lacking")["lacking"], dict):
        raise InputError(str(path), "is damaged at lacking: it must be a table")
    return lacking
