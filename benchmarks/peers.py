"""fem-check beside NGSolve and CalculiX, each in its own best way, as in docs/performance.md.

python benchmarks/peers.py [ring] [carrier] [even]    default: all. It needs `ccx` and the extra `peers`.

Run it on an idle Linux machine with 12 GB.

Each trial is a process of its own, on all cores. Its whole run lasts from the start of Python to the displacements,
and for fem-check on to the figures. Its solve lasts from the finished mesh to the same point.
"""

import json
import pickle
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

WITHIN = 0.01
_CARRIER = [
    ("fem-check", 3),
    ("NGSolve", 3, (16, 6, 0.9), "sparsecholesky"),
    ("NGSolve", 4, (30, 8, 0.9), "sparsecholesky"),
]
TRIALS: dict[str, list[tuple[Any, ...]]] = {
    "ring": [("fem-check", 3), ("fem-check", 4), ("NGSolve", 3, (0.1, 2, 0.5), 4, "sparsecholesky"), ("CalculiX", 1.0)],
    "carrier": [*_CARRIER, ("CalculiX", 2.4)],
    "even": [*_CARRIER, ("CalculiX", 2.0), ("CalculiX", 2.4)],
}
"""The program and its arguments: the quickest ways to 1% that a search by hand found, and the next quicker ones."""


class Trial(NamedTuple):
    way: tuple[Any, ...]
    unknowns: int
    solve: float
    whole: float
    gigabytes: float
    error: float
    worst: str


def contestant(job: Path) -> None:
    """In the child process. The peers' clocks stop before fem-check is loaded to read their fields."""
    name, (program, *way), part, started = pickle.loads(job.read_bytes())
    if program == "NGSolve":
        from peer import ngsolve

        answer = getattr(ngsolve, "ring" if name == "ring" else "carrier")(part, *way)
        solved, gigabytes = time.time(), _peak()
        from peer import parts

        unknowns, meshed = len(answer.displacement.vec), answer.meshed
        figures = parts.figures(name, parts.Theirs(answer, part))
    else:
        from fem_check.cli.running import tune_process
        from meshes.gmsh_process import prepare

        tune_process()
        prepare()
        from peer import parts

        if program == "CalculiX":
            unknowns, figures, started, meshed, solved, gigabytes = parts.calculix(name, job.parent, *way)
        else:
            unknowns, figures, meshed = parts.ours(name, *way)
            solved, gigabytes = time.time(), _peak()
    job.write_text(json.dumps([unknowns, solved - meshed, solved - started, gigabytes, figures]))


def _peak() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e9


def trial(name: str, way: tuple[Any, ...], part: dict[str, Any], reference: dict[str, float]) -> Trial:
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder) / "job"
        job.write_bytes(pickle.dumps((name, way, part, time.time())))
        subprocess.run([sys.executable, __file__, "--contestant", job], check=True, stdout=subprocess.DEVNULL)
        unknowns, solve, whole, gigabytes, figures = json.loads(job.read_text())
    # A peer is spared the nominal stresses: our reading of them from a stress field is itself only good to 1%.
    judged = [key for key in figures if way[0] == "fem-check" or not key.startswith("inner")]
    errors = {key: abs(figures[key] / reference[key] - 1) for key in judged}
    return Trial(way, unknowns, solve, whole, gigabytes, max(errors.values()), max(errors, key=errors.__getitem__))


def compare(name: str) -> None:
    """A quick trial is the median of three. Ratios are over fem-check's quickest way that is within 1%."""
    from peer import parts

    with tempfile.TemporaryDirectory() as folder:
        (reference, part), trials = parts.prepared(name, Path(folder)), []
        for way in TRIALS[name]:
            runs = [trial(name, way, part, reference)]
            runs += [trial(name, way, part, reference) for _ in range(2 * (runs[0].whole < 15))]
            trials.append(sorted(runs, key=lambda run: run.whole)[len(runs) // 2])
    ours = min((run for run in trials if run.way[0] == "fem-check" and run.error <= WITHIN), key=lambda run: run.whole)
    print(f"\n{name}\n\n| Program | Way | Unknowns | Largest error | Solve | Whole run | Memory |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for run in trials:
        cells = (
            run.way[0],
            ", ".join(map(str, run.way[1:])),
            f"{run.unknowns:,}",
            f"{run.error:.1%} ({run.worst})",
            f"{run.solve:.1f} s, {run.solve / ours.solve:.1f}×",
            f"{run.whole:.1f} s, {run.whole / ours.whole:.1f}×",
            f"{run.gigabytes:.2f} GB",
        )
        print(f"| {' | '.join(cells)} |", flush=True)
    peers = [run.whole for run in trials if run.way[0] != "fem-check" and run.error <= WITHIN]
    if peers:
        start = ours.whole - ours.solve
        print(f"\nStarting and meshing take {start:.1f} s. A solve of no time would give {min(peers) / start:.1f}×.")


if __name__ == "__main__":
    if "--contestant" in sys.argv:
        contestant(Path(sys.argv[2]))
    else:
        from speed import ROOT, compile_packages  # not at the top, where a peer's process would load fem-check

        compile_packages(ROOT)
        for chosen in sys.argv[1:] or TRIALS:
            compare(chosen)
