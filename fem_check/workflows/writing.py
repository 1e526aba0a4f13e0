"""Writing a run into its folder, as far as can be beside the solve."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple, Self

from fem_check.fe.core.field import CyclicField, SolvedField
from fem_check.report import bundle, html, views
from fem_check.report.drawer import Drawer
from fem_check.results.records import Plot, ResultData
from fem_check.results.study import Findings, Study
from fem_check.workflows.fields import field_file
from fem_check.workflows.illustration import Rolled, illustrate, only_frequencies
from fem_check.workflows.output import Folder, to_json
from fem_check.workflows.result import Result


class _FromFields(NamedTuple):
    views: Future[views.Views]
    files: dict[str, Future[bytes]]


class RunWriter:
    """Enter it before the solve, beside which the drawing processes then load. Only `finish` touches the folder."""

    def __init__(self, folder: Path, study: Study[Any]) -> None:
        self._folder, self._study = Folder(folder), study
        self._begun: _FromFields | None = None

    def __enter__(self) -> Self:
        with ExitStack() as held:
            self._pool = ThreadPoolExecutor(2)  # the jobs lie mostly outside the interpreter
            self._painter, self._drawer = held.enter_context(views.Painter()), held.enter_context(Drawer())
            held.callback(self._pool.shutdown, cancel_futures=True)
            self._held = held.pop_all()
        self._pool.submit(html.load_templates)  # while the run waits for Gmsh
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def begin(self, fields: Mapping[str, SolvedField], plots: Sequence[Plot]) -> None:
        """With the fields and some plots that the run will end with, while it still solves something else."""
        self._drawer.begin(plots)
        self._begun = self._start(fields, only_frequencies(self._study.specs()))

    def preview(self, result: ResultData) -> None:
        self._drawer.preview(result)

    def finish(self, result: Result, findings: Findings) -> str:
        """It returns what had to be left out, if anything."""
        begun = self._begun or self._start(findings.fields, only_frequencies(result.quantities), findings.rolled)
        jobs = begun.files | {"results.json": self._pool.submit(lambda: to_json(result.to_dict()).encode())}
        figures, shown = self._drawer.render(result), begun.views.result()
        stored = {name: job.result() for name, job in jobs.items()}
        self._folder.replace(bundle.files(result, figures, shown) | stored)
        return shown.left_out

    def _start(self, fields: Mapping[str, SolvedField], vibrating: bool, rolled: Rolled | None = None) -> _FromFields:
        # Jobs start in the order given, so each waits only for ones that are running.
        lowered = {name: self._pool.submit(_quadratic, field) for name, field in fields.items()}

        def show() -> views.Views:
            ready = {name: job.result() for name, job in lowered.items()}
            return illustrate(self._painter, self._study, ready, rolled, vibrating=vibrating)

        def pack(name: str) -> bytes:
            return field_file(lowered[name].result())

        return _FromFields(self._pool.submit(show), {f"{name}.vtu": self._pool.submit(pack, name) for name in fields})


def _quadratic(field: SolvedField) -> SolvedField:
    return field.quadratic() if isinstance(field, CyclicField) else field
