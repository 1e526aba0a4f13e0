"""Threads, locks, full disks, broken libraries and limits of memory."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib import font_manager

from fem_check import sweep, verify
from fem_check.case import catalogue
from fem_check.fe.core.memory import cgroup_limits
from fem_check.report import figures, fonts
from fem_check.workflows.loading import study_type

QUICK = ("--quality", "draft", "--jobs", 1)
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full or ulimit -v")


def program(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.run([sys.executable, "-m", "fem_check", *arguments], **options)


def test_kinds_are_described_by_their_docstrings_in_any_thread():
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: catalogue.kinds(), range(8)))
    for kind in found[0]:
        summary = sys.modules[".".join(study_type(kind).__module__.split(".")[:3])].__doc__.partition("\n")[0]
        assert {kinds[kind] for kinds in found} == {summary}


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


def test_junit_never_shows_an_earlier_run(cli):
    def error():
        found = ElementTree.parse("junit.xml").find(".//error")
        return None if found is None else found.get("message")

    arguments = ("--baseline", "base.json", "--junit", "junit.xml")
    cli("regress", "shell-free", *arguments, "--update")
    assert (cli("regress", "shell-free", *arguments).status, error()) == (0, None)
    assert cli("regress", "missing.toml", *arguments).status == 2
    assert "missing.toml" in error()
    with pytest.raises(SystemExit):
        cli("regress", "shell-free", *arguments, "--misspelt")
    assert "command line" in error()


@pytest.mark.parametrize("share", ["5%", "5 %", "0,05", "0.05"])
def test_shares(cli, share):
    run = cli("verify", "shell-free", "--quality", "draft", "--json", "--tolerance", share)
    assert run.json()["provenance"]["tolerance"] == 0.05


def test_unreadable_folder(cli, monkeypatch):
    def denied(path):
        if path.name == "out":
            raise PermissionError(13, "Permission denied", "out")
        return listing(path)

    Path("out").mkdir()
    listing = Path.iterdir
    monkeypatch.setattr(Path, "iterdir", denied)  # permissions would not stop root
    run = cli("verify", "shell-free", "--out", "out")
    assert (run.status, run.err) == (2, "error: out: cannot read out: Permission denied\n")


@pytest.mark.parametrize(
    "arguments", [("new", "raba"), ("report",), ("verify",), ("regress", "shell-free", "--baseline")]
)
def test_a_path_that_the_system_refuses(cli, arguments):
    run = cli(*arguments, "x" * 5000)
    assert (run.status, run.err[:7]) == (2, "error: ")


@linux_only
@pytest.mark.parametrize("arguments", [("list",), ("verify", "shell-free", "--quality", "draft")])
def test_full_standard_output(arguments):
    with open("/dev/full", "w") as full:
        run = program(*arguments, stdout=full)
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
    assert run.stderr.endswith("No space left on device\n")


@linux_only
def test_full_standard_error_does_not_stop_a_run():
    with open("/dev/full", "w") as full:
        run = program("verify", "shell-free", "--quality", "draft", stderr=full)
    assert (run.returncode, "as expected" in run.stdout) == (0, True)


def test_cholmod_stands_in_for_an_mkl_that_will_not_load(tmp_path):
    (tmp_path / "pypardiso.py").write_text("raise OSError('libmkl_rt.so: invalid ELF header')")
    broken = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path]), "FEM_CHECK_SOLVER": ""}
    run = program("verify", "cantilever", "--json", env=broken)
    assert (run.returncode, '"cholmod"' in run.stdout, run.stderr.count("cannot load MKL")) == (0, True, 1)
    run = program("verify", "cantilever", env=broken | {"FEM_CHECK_SOLVER": "pardiso"})
    assert (run.returncode, "invalid ELF header" in run.stderr) == (2, True)


@pytest.mark.parametrize(
    ("group", "mount", "limits"),
    [
        (
            "0::/job/step",
            "/ /cg rw - cgroup2 cgroup2 rw",
            {"job/memory.max": "2000000000", "job/step/memory.max": "max"},
        ),
        ("4:memory:/job", "/ /cg rw - cgroup cgroup rw,memory", {"job/memory.limit_in_bytes": "2000000000"}),
        ("4:memory:/box/1", "/box/1 /cg ro - cgroup cgroup rw,memory", {"memory.limit_in_bytes": "2000000000"}),
    ],
)
def test_control_groups(tmp_path, group, mount, limits):
    contents = {"proc/self/cgroup": group, "proc/self/mountinfo": f"36 32 0:33 {mount}"}
    for name, text in (contents | {f"cg/{name}": text for name, text in limits.items()}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert list(cgroup_limits(tmp_path)) == [2e9]


@linux_only
def test_address_space_limit():
    script = (
        "import resource; from fem_check.fe.solvers import physical_gigabytes; "
        "resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)); print(physical_gigabytes())"
    )
    assert float(subprocess.check_output([sys.executable, "-c", script])) == 1


def test_labels_are_drawn_in_an_installed_font_that_has_their_characters(built_in):
    if not any(font_manager.get_font(path).get_char_index(ord("齿")) for path in font_manager.findSystemFonts()):
        pytest.skip("no Chinese font is installed")

    def drawn(label):
        row = {"quantity": "edge_deflection", "reference": 60, "model": label}
        result = verify(built_in("shell-free"), quality="draft", checks=[row])
        return next(images for name, _, images in figures.render(result) if name == "discrepancy")["discrepancy.png"]

    assert fonts.fallback_families("Иванов µm") == []
    assert drawn("齿") != drawn("轮")  # two boxes would be alike
