"""What `--out` adds to the Raba ring, job by job and in whole runs: docs/performance.md.

python benchmarks/output_profile.py    Linux only. It reads the whole machine's counters, so that must be idle
"""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import psutil

from fem_check.cli.running import tune_process

ROUNDS = 7
BEFORE, AFTER = "Solving, until the finest field is known", "Solving the rest"
REST = 6
"""Seconds. A virtual machine may hand its free memory back in that time, and must then fetch each page anew."""
_MARKED = """
import sys, time, psutil
from fem_check.cli import running
running.tune_process()
from fem_check.workflows.writing import RunWriter
def begin(*given, begin=RunWriter.begin):
    print("known", time.time(), psutil.cpu_times().idle, file=sys.stderr)
    begin(*given)
RunWriter.begin = begin
running.main()
"""


def one_round(_: int) -> dict[str, float]:
    """Seconds of one core, with one job at a time."""
    tune_process()
    from fem_check.report import bundle, views
    from fem_check.results.refinement import Refinement
    from fem_check.workflows.fields import field_file
    from fem_check.workflows.illustration import illustrate
    from fem_check.workflows.loading import load
    from fem_check.workflows.output import to_json
    from fem_check.workflows.verify import run

    study, known = load("raba"), []
    result, findings = run(study, Refinement(hand_over=lambda *_: known.append(time.process_time())), None)
    found = {BEFORE: known[0], AFTER: time.process_time() - known[0]}

    def timed(title: str, job: Callable[[], Any]) -> Any:
        started = time.process_time()
        made = job()
        found[title] = time.process_time() - started
        return made

    from fem_check.report import figures

    with views.Painter() as painter:
        figures.rehearse()
        drawn = timed("Four figures, each as PNG, SVG and PDF", lambda: figures.render(result))
        field = timed("The field on quadratic cells", findings.fields["ring"].quadratic)
        timed("`ring.vtu`", lambda: field_file(field))
        loading = sum(psutil.Process(painter._process.pid).cpu_times()[:2])
        title = "Two pictures, the drawing and the 3D view"
        shown = timed(title, lambda: illustrate(painter, study, {"ring": field}, vibrating=False))
        found[title] += sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - loading
    timed(
        "Tables, `results.json` and the page", lambda: (to_json(result.to_dict()), bundle.files(result, drawn, shown))
    )
    return found


def whole_run(rest: float, *options: str) -> list[float]:
    """Seconds on the clock, in programs and in the system; then on the clock and idle, once the field is known."""
    time.sleep(rest)
    with tempfile.TemporaryDirectory() as folder:
        command, first, started = [sys.executable, "-c", _MARKED, "verify", "raba"], psutil.cpu_times(), time.time()
        said = subprocess.run([*command, *options], cwd=folder, capture_output=True, text=True, check=True).stderr
        last, ended = psutil.cpu_times(), time.time()
    known, idle = map(float, said.partition("known")[2].split()[:2] or (ended, last.idle))
    programs = last.user + last.nice - first.user - first.nice
    return [ended - started, programs, last.system - first.system, ended - known, last.idle - idle]


def whole_runs() -> str:
    out = ("--out", "out")
    runs = {"Plain": (REST,), "`--out`, after a rest": (REST, *out), "`--out`, right after another": (0, *out)}
    rounds = [[whole_run(*own) for own in runs.values()] for _ in range(ROUNDS)]
    plain = statistics.median(own[0][0] for own in rounds)
    lines = [
        "| Run | Clock | In programs | In the system | Cores busy, once the field is known |",
        "|---" + "|--:" * 4 + "|",
    ]
    for title, found in zip(runs, zip(*rounds, strict=True), strict=True):
        *times, late, idle = map(statistics.median, zip(*found, strict=True))
        busy = f"{1 - idle / late / psutil.cpu_count():.0%}" if late else ""
        lines.append(f"| {title} | {' | '.join(f'{own / plain:.2f}' for own in times)} | {busy} |")
    return "\n".join(lines)


if __name__ == "__main__":
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rounds = list(pool.map(one_round, range(ROUNDS)))
    seconds = {title: statistics.median(own[title] for own in rounds) for title in rounds[0]}
    plain = seconds[BEFORE] + seconds[AFTER]
    print("| Job | Share of the plain run |\n|---|--:|")
    for title, own in seconds.items():
        print(f"| {title} | {own / plain:.2f} |")
    least = seconds[BEFORE] + (sum(seconds.values()) - seconds[BEFORE]) / 2
    print(f"\nThe plain run takes {plain:.1f} s. On two cores with no loss, `--out` takes {least / plain:.2f} of that.")
    print(f"\n{whole_runs()}")
