"""Full disks, unreadable folders, broken libraries and limits of memory."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from fem_check.fe.core.memory import cgroup_limits

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full or ulimit -v")


def program(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.run([sys.executable, "-m", "fem_check", *arguments], **options)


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
        "import resource; from fem_check.fe.core.memory import physical_gigabytes; "
        "resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)); print(physical_gigabytes())"
    )
    assert float(subprocess.check_output([sys.executable, "-c", script])) == 1
