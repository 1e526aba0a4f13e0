"""The case files, commands and Python of release 0.1 (261fa33) work unchanged.

The files beside this one are that release's own, and `recorded.json` is what it gave: see `observe.py`. Later releases
may add to it, but not take away. The numbers in it are regression values, not independent ones.
"""

import json
import runpy
import shlex
from pathlib import Path
from types import SimpleNamespace

import pytest

import fem_check
from fem_check.case.catalogue import built_in_cases
from fem_check.cli.parser import command_parser
from fem_check.workflows.loading import load

HERE = Path(__file__).parent
RECORDED = json.loads((HERE / "recorded.json").read_bytes())
observe = SimpleNamespace(**runpy.run_path(str(HERE / "observe.py")))


@pytest.mark.parametrize("name", RECORDED["quantities"])
def test_case_file_loads_with_its_quantities(name):
    assert name in built_in_cases()
    assert set(RECORDED["quantities"][name]) <= load(HERE / "cases" / f"{name}.toml").specs().keys()


def test_flags_keep_their_values_and_defaults():
    now = observe.flags(command_parser())
    assert {flag: now.get(flag) for flag in RECORDED["flags"]} == RECORDED["flags"]


@pytest.mark.parametrize("line", observe.lines("documented-commands.txt"))
def test_documented_command_is_accepted(line):
    assert callable(command_parser().parse_args(shlex.split(line)[1:]).action)


def test_public_names_keep_their_signatures():
    now = observe.public_names()
    assert RECORDED["names"].keys() - now.keys() <= instance_attributes()
    for name, old in RECORDED["names"].items():
        if old is not None:
            new = now[name]
            positional = [one for one in old if one[1] != "KEYWORD_ONLY"]
            assert new[: len(positional)] == positional, name
            assert [one for one in old if one not in new] == [], name
            assert [one for one in new if one not in old and one[2] is None] == [], f"{name} requires more"


def instance_attributes():
    return {f"analytic.{label}.{name}" for label, part in observe.parts().items() for name in dir(part)}


@pytest.mark.parametrize("label", RECORDED["parts"])
def test_parts_keep_their_attributes_and_methods(label):
    part = observe.parts()[label]
    assert type(part).__name__ == label.partition(",")[0]
    for name, old in RECORDED["parts"][label].items():
        assert observe.member(part, name) == pytest.approx(old, rel=1e-7, abs=1e-9), name


def test_commands_keep_their_statuses_files_and_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    observe.lay_out_inputs()
    for line, old in zip(observe.lines("quick-commands.txt"), RECORDED["commands"], strict=True):
        new = observe.command(line)
        assert new["status"] == old["status"], line
        assert set(old["files"]) - set(new["files"]) == set(), line
        assert set(old["names"]) - set(new["names"]) == set(), line


def test_python_of_the_api_page(capsys):
    exec((HERE / "python/api.txt").read_text("utf-8"), {})
    pinched = -(3.14159 / 4 - 2 / 3.14159) / 2 * 1000 * 102.5**3 / (210000 * 20 * 5**3 / 12)
    assert float(capsys.readouterr().out.split()[0]) == pytest.approx(pinched, rel=0.005)


def test_python_of_the_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fem_check.workflows.sweeps.run._cores", lambda: 1)
    exec((HERE / "python/tutorial.txt").read_text("utf-8"), {})
    assert "id='mine:edge_deflection'" in capsys.readouterr().out
    assert sum(row["model"] == "mine" for row in fem_check.Sweep("my-map").rows()) == 12
    assert Path("my-map/map-mine-edge_deflection.png").exists()
