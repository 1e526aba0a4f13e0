"""Time and memory of whole commands, each over its budget, as in docs/performance.md. Run it on an idle machine.

python benchmarks/speed.py [ring] [others] [carrier] [rims] [teeth] [stage] [gearbox] [example] [scale] [sweep] [memory]

The default is all of them. Linux only.
"""

import compileall
import contextlib
import json
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import psutil

from fem_check.case import catalogue
from fem_check.case.text import read_toml

ROOT = Path(__file__).resolve().parent.parent
RING, RELEASE = ROOT / "docs/atlas/ring.toml", "261fa33"
HELICAL = """
kind = "ring-gear"
material = { youngs_modulus = 210000, poissons_ratio = 0.3 }
ring = { teeth = 73, module = 4, helix_angle = 15, face_width = 60, outer_diameter = 345 }
planets = { count = 3, working_pressure_angle = 20.65, tangential_force = 15000 }
"""
ROUNDS = 15
Runs = Sequence[tuple[float, float]]


def compile_packages(source: Path) -> None:
    """Compile our code to bytecode, as an installation does."""
    for package in ("analytic", "meshes", "fem_check"):
        compileall.compile_dir(source / package, quiet=1)


def check_out(commit: str, folder: Path) -> None:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
    compile_packages(folder)


def measure(*arguments: object, missing: bool = False, source: Path = ROOT) -> tuple[float, float]:
    """Seconds, and the peak gigabytes of the largest process, for one command. Its formulas may be `missing`."""
    with tempfile.TemporaryDirectory() as folder:
        command, started = [sys.executable, "-m", "fem_check", *map(str, arguments)], time.perf_counter()
        child = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(source)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
    if os.waitstatus_to_exitcode(status) not in (0, int(missing)):
        raise SystemExit(f"{' '.join(command)} failed")
    return seconds, usage.ru_maxrss * 1024 / 1e9


def row(command: str, seconds: float, gigabytes: float | None = None, found: tuple[float, float] | None = None) -> None:
    took, used = found or measure(*command.split())
    memory = f"{used:.2f} GB" + (f", {used / gigabytes:.2f} of {gigabytes:g} GB" if gigabytes else "")
    print(f"| `{command}` | {took:.1f} s, {took / seconds:.2f} of {seconds:g} s | {memory} |", flush=True)


def ring() -> None:
    """Time the Raba's commands in turn, and give the medians over many rounds. It needs a git clone."""
    commands = ("verify raba", "verify raba-contact", "verify raba --out out")
    with tempfile.TemporaryDirectory() as folder:
        check_out(RELEASE, Path(folder))
        rounds = [
            [measure("verify", "raba", source=Path(folder)), *(measure(*command.split()) for command in commands)]
            for _ in range(ROUNDS)
        ]
    released, plain, held, written = zip(*rounds, strict=True)

    def against(command: str, runs: Runs, others: Runs, budget: float, of: str) -> None:
        ratios = sorted(run[0] / other[0] for run, other in zip(runs, others, strict=True))
        (seconds, memory), spread = (
            sorted(runs)[ROUNDS // 2],
            f"{ratios[0]:.2f} to {ratios[-1]:.2f}; budget {budget:.2f}",
        )
        print(f"| `{command}` | {seconds:.1f} s, {ratios[ROUNDS // 2]:.2f} of {of} ({spread}) | {memory:.2f} GB |")

    print("| `verify raba`, release {} | {:.1f} s | {:.2f} GB |".format(RELEASE, *sorted(released)[ROUNDS // 2]))
    against(commands[0], plain, released, 1 / 2, "the release's")
    against(commands[1], held, plain, 3 / 2, "the plain run's")
    added = sorted(run[0] - other[0] for run, other in zip(written, plain, strict=True))
    (seconds, memory), spread = sorted(written)[ROUNDS // 2], f"{added[0]:.1f} to {added[-1]:.1f}; budget 4 s"
    print(f"| `{commands[2]}` | {seconds:.1f} s, {added[ROUNDS // 2]:.1f} s more ({spread}) | {memory:.2f} GB |")
    row("verify raba --quality draft", 5)
    row("verify raba --quality draft --out out", 5 + 4)
    row("list", 0.5)
    row("--help", 0.5)
    print(f"The widest error bar of `verify raba` is {widest_bar('raba'):.2%}.")


def widest_bar(*arguments: object) -> float:
    command = [sys.executable, "-m", "fem_check", "verify", *map(str, arguments), "--json"]
    quantities = json.loads(subprocess.run(command, capture_output=True).stdout)["quantities"]
    return max(fe["uncertainty"] / abs(fe["value"]) for fe in quantities.values())


def others() -> None:
    """Time the rings that take longer than the Raba, by the median of three runs."""
    raba = catalogue.built_in_cases()["raba"].read_text("utf-8").partition("[[expect]]")[0]
    rings = [("A helical ring", HELICAL, ()), ("The same with quadratic cells", HELICAL, ("--elements", "quadratic"))]
    for width in (300, 800):
        rings.append((f"The Raba, {width} mm wide", raba.replace("face_width = 97", f"face_width = {width}"), ()))
    with tempfile.TemporaryDirectory() as folder:
        for title, text, options in rings:
            (case := Path(folder, "ring.toml")).write_text(text, "utf-8")
            seconds, memory = sorted(measure("verify", case, *options, missing=True) for _ in range(3))[1]
            print(f"| {title} | {seconds:.1f} s, for bars within {widest_bar(case, *options):.1%} | {memory:.2f} GB |")


def carrier() -> None:
    row("verify carrier", 60, 4)


def rims() -> None:
    kinds = ("rim", "pinched-ring", "planet-rim", "shell")
    names = [name for name, path in catalogue.built_in_cases().items() if read_toml(path)["kind"] in kinds]
    found, slowest = max((measure("verify", name), name) for name in names)
    row(f"verify {slowest}", 30, found=found)
    row("verify rolling", 30)


def teeth() -> None:
    row("verify spur-pair", 10)
    row("verify spur-pair --quality draft", 10)
    for name in ("nrel-root-stress", "helical-pair", "spline"):
        row(f"verify {name}", 30)


def stage() -> None:
    row("verify nrel-stage", 120)


def gearbox() -> None:
    """Time the NREL gearbox, and its modes from 8 positions."""
    row("verify nrel-gearbox", 90, 4)
    row("verify nrel-gearbox --quality draft", 15)
    text = catalogue.built_in_cases()["nrel-gearbox"].read_text("utf-8").partition("# Known misses")[0]
    with tempfile.TemporaryDirectory() as folder:
        case, more = Path(folder) / "modes.toml", "[modes]\n[model]\npositions = 8\n"
        case.write_text(text.replace("[material]", "[material]\ndensity = 7.85e-9") + more, "utf-8")
        row("verify nrel-gearbox, with [modes]", 60, 4, measure("verify", case, missing=True))


def _ring_solve(teeth: int, order: int) -> tuple[int, float, float]:
    """Unknowns, seconds and gigabytes from meshing to the field, for the Raba's teeth, rim and width at any size."""
    # Imported here, since a command's peak memory starts from that of this process.
    from fem_check.models.ring.model import ring_model
    from fem_check.workflows.loading import load

    case = catalogue.built_in("raba")
    ring, grown = case["ring"], case["ring"]["module"] * (teeth - 64)
    for name in ("tip_diameter", "root_diameter", "outer_diameter", "space_width_diameter"):
        ring[name] += grown
    ring["teeth"], base = teeth, ring["module"] * teeth * math.cos(math.radians(20))
    case["planets"]["working_pressure_angle"] = math.degrees(math.acos(base / (216.2 + grown)))
    study: Any = load(case)
    started = time.perf_counter()
    solver = ring_model(study.loading, study.material, "3d", 1.0, order=order).solver()
    next(solver.fields())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return solver.unknowns, time.perf_counter() - started, peak


def example() -> None:
    """Time the README's gearbox beside release d587ad6. Its memory is that of all processes, shared pages once."""

    def sampled(*arguments: object, source: Path) -> tuple[float, float]:
        with ThreadPoolExecutor(1) as pool:
            run, peak = pool.submit(measure, *arguments, source=source), 0
            while not wait([run], 0.5).done:
                with contextlib.suppress(psutil.Error):
                    peak = max(peak, sum(child.memory_full_info().pss for child in psutil.Process().children(True)))
        return run.result()[0], peak / 1e9

    with tempfile.TemporaryDirectory() as folder:
        case, release = Path(folder) / "gearbox.toml", Path(folder)
        check_out("d587ad6", release)
        measure(
            "new",
            "gearbox",
            case,
            "--teeth",
            "23,25,73",
            "--module",
            3,
            "--width",
            30,
            "--planets",
            4,
            "--torque",
            "600 N*m",
        )
        for quality in ("draft", "normal"):
            (then, _), (now, used) = (
                sampled("verify", case, "--quality", quality, source=tree) for tree in (release, ROOT)
            )
            took = f"{now:.1f} s, {now / then:.2f} of release d587ad6's"
            print(f"| The README's gearbox, {quality} | {took} | {used:.2f} GB in all |", flush=True)


def scale() -> None:
    def alone(teeth: int, order: int) -> tuple[int, float, float]:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            return pool.submit(_ring_solve, teeth, order).result()

    times = {teeth: alone(teeth, 5)[1] for teeth in (64, 128, 256, 512)}
    ratios = ", ".join(f"{teeth}: {seconds / times[64]:.2f}" for teeth, seconds in times.items())
    print(f"Time by the number of teeth, over that for 64 ({times[64]:.1f} s): {ratios}.", flush=True)


def _sweep(points: int, *options: object) -> tuple[float, float]:
    vary = ("model.theory=plane-stress", f"ring.outer_diameter=236:260:{points // 4}", "planets.count=3,4,5,6")
    return measure("sweep", RING, *(word for key in vary for word in ("--vary", key)), "--out", "out", *options)


def sweep() -> None:
    two, one = _sweep(200, "--jobs", 2), _sweep(200, "--jobs", 1)
    row("sweep (200 rings in 2D)", 120, found=two)
    print(f"Two processes are {one[0] / two[0]:.2f} times as fast as one.", flush=True)


def memory() -> None:
    few, many = (_sweep(points, "--quality", "draft")[1] for points in (200, 2000))
    print(f"2000 points take {many / few:.2f} times the memory of 200 ({few:.2f} GB).")


if __name__ == "__main__":
    compile_packages(ROOT)
    print("| Command | Time | Memory |\n|---|---|---|")
    for part in (ring, others, carrier, rims, teeth, stage, gearbox, example, scale, sweep, memory):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
