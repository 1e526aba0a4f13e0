"""What `--out` has to do once the Raba ring's finest order is solved, job by job: docs/performance.md. Linux only.

python benchmarks/output_profile.py
"""

import resource
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import psutil

from fem_check.cli.running import tune_process

ROUNDS = 7
BEFORE, AFTER = "Solving, until the finest field is known", "Solving the rest"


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
