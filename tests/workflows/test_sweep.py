"""Sweeps: their designs, stored points, workers and failures."""

import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support.child_jobs import die_on

from fem_check import InputError, Sweep, sweep, verify
from fem_check.workflows.loading import load
from fem_check.workflows.sweeps import designs, store
from fem_check.workflows.sweeps.designs import grid, parse_vary, read_designs
from fem_check.workflows.sweeps.run import run_jobs

QUICK = ("--quality", "draft", "--jobs", 1)
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}


def test_sweep_says_that_it_waits_and_then_runs_on_a_worker_with_threads(tmp_path):
    distributed = pytest.importorskip("distributed", reason="the extra `dask` is not installed")
    vary = {"ring.inner_diameter": [f"{size} cm" for size in (7, 7.5, 8, 8.5, 9, 9.5)]}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=4, silence_logs=50, **LOOPBACK) as cluster:

        def start_worker(text):
            if "has no worker" in text:
                cluster.scale(1)

        address = cluster.scheduler_address
        remote = sweep("thick-rim", tmp_path / "a", vary, quality="draft", scheduler=address, progress=start_worker)
    local = sweep("thick-rim", tmp_path / "b", vary, quality="draft", jobs=1)
    assert {row["status"] for row in remote.rows()} == {"solved"}
    assert [row["value"] for row in remote.rows()] == pytest.approx([row["value"] for row in local.rows()], rel=1e-6)


def test_a_second_sweep_is_refused_until_the_first_is_killed(cli):
    script = (
        "import fem_check; "
        "fem_check.sweep('shell-free', 'out', {'shell.length': [40]}, progress=lambda text: input(text + '\\n'))"
    )
    arguments = ("sweep", "shell-free", "--vary", "shell.length=50", "--out", "out", *QUICK)
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        assert b"points are stored" in first.stdout.readline()
        index = Path("out/sweep.json").read_bytes()
        refused = [cli(*arguments), cli("report", "out")]
        first.kill()
    assert [(run.status, "another sweep is running" in run.err) for run in refused] == [(2, True)] * 2
    assert Path("out/sweep.json").read_bytes() == index
    assert "1 solved" in cli(*arguments).out


def test_a_sweep_without_a_feasible_point_says_why(cli):
    run = cli("sweep", "shell-free", "--vary", "shell.length=-1,-2,-3", "--out", "out", *QUICK)
    assert run.status == 0
    assert "Point 1 and 2 more, infeasible: shell.length" in run.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--vary", "shell.length=1:2:2000000"), "2,000,000 of shell.length"),
        (("--vary", "shell.length=1:2:1e15", "--vary", "shell.thickness=1:2:1e15"), "of shell.thickness"),
        (("--vary", "shell.length=1:2", "--lhs", 10**12), "not 1,000,000,000,000"),
    ],
)
def test_too_many_points_are_refused_before_they_are_made(cli, arguments, cause):
    run = cli("sweep", "shell-free", "--out", "out", *arguments)
    assert (run.status, cause in run.err, Path("out").exists()) == (2, True, False)


def table(folder):
    return list(csv.DictReader(Path(folder, "sweep.csv").read_text("utf-8").splitlines()))


def stored(folder):
    return {path.name: path.stat().st_mtime_ns for path in Path(folder, "points").glob("[!.]*.json")}


def test_grid_gives_a_tidy_table_and_a_map_and_an_infeasible_point_is_a_row(cli):
    vary = ("--vary", "shell.thickness=0.2 cm:1 cm:3", "--vary", "shell.length=40,90,-5")
    run = cli("sweep", "shell-free", *vary, "--out", "out", "--quality", "draft", "--map", "short-shell:edge_slope")
    assert run.status == 0
    assert "left" in run.err
    assert "6 solved, 3 infeasible" in run.out
    rows = table("out")
    assert all("shell.length" in row["reason"] for row in rows if row["status"] == "infeasible")
    row = next(
        r for r in rows if (r["shell.thickness"], r["shell.length"], r["quantity"]) == ("6.0", "90.0", "edge_slope")
    )
    alone = verify(
        designs.varied(load("shell-free").case.resolved(), {"shell.thickness": 6, "shell.length": 90}), quality="draft"
    )
    assert float(row["value"]) == pytest.approx(alone.quantities["edge_slope"].value, rel=1e-8)
    assert float(row["discrepancy"]) == pytest.approx(alone.checks[1].discrepancy, abs=1e-8)
    assert {path.suffix for path in Path("out").glob("map-short-shell-edge_slope.*")} == {".png", ".svg", ".pdf"}
    assert cli("report", "out", "--map", "short-shell:edge_deflection").status == 0
    assert Path("out/map-short-shell-edge_deflection.png").exists()
    assert "did you mean" in cli("report", "out", "--map", "short-shell:edge_slop").err


def test_only_new_damaged_or_outdated_points_are_solved_again(cli, edited, monkeypatch):
    case, arguments = edited("shell-free"), ("--out", "out", *QUICK)
    cli("sweep", case, "--vary", "shell.length=40,50", *arguments)
    first = stored("out")
    damaged = min(first)
    Path("out/points", damaged).write_text('{"status": "sol')
    cli("sweep", case, "--vary", "shell.length=40,50,60", *arguments)
    second, before = stored("out"), table("out")
    assert len(second) == 3
    assert [name for name in first if first[name] != second[name]] == [damaged]
    cli("sweep", edited("shell-free", {"radial = 40": "radial = 80"}), "--vary", "shell.length=40,50,60", *arguments)
    assert float(table("out")[0]["value"]) == pytest.approx(2 * float(before[0]["value"]))

    name = store.point_name({}, store.Settings())
    assert name != store.point_name({}, store.Settings("fine"))
    Path("a.inp").write_text("*INCLUDE, INPUT=b.inp")
    names = set()
    for text in ("*NODE", "*NODE\n1, 0, 0"):
        Path("b.inp").write_text(text)
        names.add(store.point_name({"mesh": "a.inp"}, store.Settings()))
    assert len(names) == 2
    monkeypatch.setattr(store, "program_stamp", lambda: "another release")
    assert name != store.point_name({}, store.Settings())


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("blow", [signal.SIGINT, getattr(signal, "SIGKILL", None)])
def test_interrupted_or_killed_sweep_resumes_with_nothing_lost(cli, blow):
    arguments = ["sweep", "shell-pinched", "--vary", "shell.length=60:140:24", "--out", "out", "--quality", "draft"]
    with subprocess.Popen(
        [sys.executable, "-m", "fem_check", *arguments, "--jobs", "1"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        assert any(line.startswith("3 of 24") for line in child.stderr)
        os.killpg(child.pid, blow)
        assert "Traceback" not in child.stderr.read()
    before = stored("out")
    assert 3 <= len(before) < 24
    assert "24 solved" in cli(*arguments).out
    assert stored("out").items() >= before.items()


def test_a_job_that_kills_its_worker_is_singled_out():
    assert dict(run_jobs(die_on, ((n, (n, 2)) for n in range(6)), 2, None)) == {0: 0, 1: 1, 2: None, 3: 3, 4: 4, 5: 5}


def test_a_failed_point_exits_3_and_is_tried_again(cli, tmp_path, monkeypatch):
    arguments = ("sweep", "thick-rim", "--vary", "ring.inner_diameter=80,90", "--out", "out", *QUICK)
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken/gmsh.py").write_text("import os; os._exit(11)")
    with monkeypatch.context() as patch:
        patch.syspath_prepend(tmp_path / "broken")
        assert cli(*arguments).status == 3
    assert "Gmsh crashed" in table("out")[0]["reason"]
    assert "2 solved" in cli(*arguments).out


def test_on_a_dask_scheduler_with_two_workers_of_which_one_dies(tmp_path):
    distributed = pytest.importorskip("distributed", reason="the extra `dask` is not installed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **loopback) as cluster:

        def kill_one(text):
            if text.startswith("2 of 12 points,"):
                os.kill(next(iter(cluster.workers.values())).pid, signal.SIGTERM)

        vary = {"shell.length": np.linspace(60, 140, 12)}
        remote = sweep(
            "shell-pinched",
            tmp_path / "a",
            vary,
            quality="draft",
            scheduler=cluster.scheduler_address,
            progress=kill_one,
        )
    local = sweep("shell-pinched", tmp_path / "b", vary, quality="draft")
    assert [row["value"] for row in remote.rows()] == pytest.approx([row["value"] for row in local.rows()], rel=1e-6)


def test_latin_hypercube_fills_each_stratum_and_keeps_counts_whole():
    case, ranges = load("raba").case.resolved(), {"ring.face_width": (100, 200), "planets.count": (3, 6)}
    plan = list(designs.latin_hypercube(case, ranges, 20, seed=4))
    assert sorted(int((row["ring.face_width"] - 100) // 5) for row in plan) == list(range(20))
    assert sorted(row["planets.count"] for row in plan) == sorted([3, 4, 5, 6] * 5)
    assert (
        plan
        == list(designs.latin_hypercube(case, ranges, 20, seed=4))
        != list(designs.latin_hypercube(case, ranges, 20, seed=5))
    )


def test_designs_from_a_spreadsheet(tmp_path):
    path = tmp_path / "designs.csv"
    path.write_text("Variants\n\nName;Ring.Face_Width [cm];planets.span[2]\n=A;9,7;50\nБ;;1,5 in\n", "utf-16")
    assert list(read_designs(path, load("raba").case)) == [
        {"name": "=A", "ring.face_width": "9.7 cm", "planets.span[2]": 50},
        {"name": "Б", "planets.span[2]": "1.5 in"},
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--vary", "shell.lenght=1,2"), "did you mean 'length'"),
        (("--vary", "shell=1,2"), "is a table"),
        (("--vary", "shell.length=1:2"), "FROM:TO:COUNT"),
        (("--vary", "shell.length=1 mm:2 cm:3"), "one unit"),
        (("--vary", "shell.length[3]=1,2"), "names nothing"),
        (("--vary", "shell.length=1:2:2000", "--vary", "shell.thickness=1:2:2000"), "1,000,000"),
        ((), "keys to vary"),
    ],
)
def test_bad_sweep_exits_2_before_solving(cli, arguments, message):
    run = cli("sweep", "shell-free", "--out", "out", *arguments)
    assert run.status == 2
    assert message in run.err
    assert not Path("out/points").exists()


def test_a_changed_formula_is_evaluated_afresh_on_the_stored_points(tmp_path):
    for factor in (1, 2):
        row = {
            "quantity": "edge_deflection",
            "model": "mine",
            "reference": lambda case, k=factor: k * case.shell.length,
        }
        sweep("shell-free", tmp_path, {"shell.length": [40, 50]}, checks=[row], quality="draft", jobs=1)
        assert [row["reference"] for row in Sweep(tmp_path).rows() if row["model"] == "mine"] == [
            40 * factor,
            50 * factor,
        ]
    assert len(stored(tmp_path)) == 2
    (tmp_path / "sweep.json").write_text(json.dumps({"schema": 1}))
    with pytest.raises(InputError, match="was not written"):
        list(Sweep(tmp_path).rows())


@pytest.mark.parametrize(
    ("case", "key", "values"),
    [
        ("cantilever", "load[1].force[2]", [-500, -1000]),
        ("carrier-slender", "carrier.gap", [96, 110]),
        ("thick-ring", "ring.face_width", [30, 50]),
        ("planet-pin", "pin.inner_diameter", [0, 115]),
        ("rim", "teeth.helix_angle", [0, 15]),
        ("planet-rim", "planet.clearance", [0.05, 0.1]),
        ("le1", "problem", ["le1", "fv41"]),
    ],
)
def test_every_kind_can_be_swept_and_drawn(tmp_path, case, key, values):
    data = load(case).case.resolved() | ({"check": []} if case == "planet-pin" else {})
    done = sweep(data, tmp_path, {key: values}, quality="draft", jobs=1)
    assert {(row[key], row["status"]) for row in done.rows()} == {(value, "solved") for value in values}
    assert done.map()[0].exists()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("8,5;1 200", [8.5, 1200]),
        ("100,200", [100, 200]),
        ("0,5:1,5:3", [0.5, 1, 1.5]),
        ("1/4 in:3/4 in:3", ["0.25 in", "0.5 in", "0.75 in"]),
        ("700 N-m:800 N-m:2", ["700 N-m", "800 N-m"]),
        ("1450 1/min:1500 1/min:2", ["1450 1/min", "1500 1/min"]),
    ],
)
def test_vary(text, values):
    assert parse_vary([f"key={text}"], False) == {"key": values}


@pytest.mark.parametrize("text", ["13,090,15,000", "1,000:2,000:3", "1,500;2,500"])
def test_vary_refuses_a_comma_that_may_mark_thousands(text):
    with pytest.raises(InputError, match="ambiguous"):
        parse_vary([f"key={text}"], False)


def test_vary_warns_of_a_list_that_may_have_decimal_commas():
    assert "semicolons" in grid(parse_vary(["key=8,5 mm,9,5 mm"], False)).warnings[0]
    assert not grid(parse_vary(["key=8,5 mm;9,5 mm"], False)).warnings
