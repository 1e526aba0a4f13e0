"""Baselines: writing, checking and updating them."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

ARGUMENTS = ("regress", "shell-free", "--baseline", "base.json")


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


def edit(change):
    content = json.loads(Path("base.json").read_text("utf-8"))
    change(next(iter(content["cases"].values())))
    Path("base.json").write_text(json.dumps(content))


def test_missing_baseline_fails_and_is_written_only_when_asked(cli):
    run = cli(*ARGUMENTS)
    assert (run.status, Path("base.json").exists()) == (1, False)
    assert "--update" in run.out
    assert cli(*ARGUMENTS, "--update").status == 0
    assert cli(*ARGUMENTS).status == 0
    assert cli("regress", "shell", "--baseline", "base.json").status == 1


def test_failure_names_what_moved_and_which_versions_changed(cli, stiffened):
    cli(*ARGUMENTS, "--update")
    edit(lambda entry: entry["versions"].update(numpy="1.0"))
    before = Path("base.json").read_bytes()
    stiffened()
    run = cli(*ARGUMENTS, "--junit", "junit.xml")
    assert run.status == 1
    assert "edge_deflection: moved" in run.out
    assert "-0.990%" in run.out
    assert "version numpy: 1.0 ->" in run.out
    assert Path("base.json").read_bytes() == before
    suite = ElementTree.parse("junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("6", "2")  # stresses and formulas have not moved
    assert [test.get("name") for test in suite if len(test)] == ["edge_deflection", "edge_slope"]


def test_a_missing_quantity_fails_on_either_side(cli):
    cli(*ARGUMENTS, "--update")
    edit(lambda entry: entry["figures"].update(gone=entry["figures"].pop("edge_slope")))
    out = cli(*ARGUMENTS).out
    assert "gone: missing from the result" in out
    assert "edge_slope: missing from the baseline" in out


def test_edited_tolerances_apply_and_outlive_an_update(cli, stiffened):
    cli(*ARGUMENTS, "--update")
    edit(lambda entry: [entry["figures"][name].update(rtol=0.02) for name in ("edge_deflection", "edge_slope")])
    cli(*ARGUMENTS, "--update")
    stiffened()
    assert cli(*ARGUMENTS).status == 0


@pytest.mark.parametrize("content", ["[1]", '{"schema": 1, "cases": {"a": 3}}', '{"schema": 9, "cases": {}}', "{"])
def test_a_file_that_is_no_baseline_is_left_alone(cli, content):
    Path("base.json").write_text(content)
    assert cli(*ARGUMENTS, "--update").status == 2
    assert Path("base.json").read_text() == content


def test_a_baseline_keeps_its_elements_through_an_update(cli, edited):
    arguments = ("regress", edited("raba", {'"3d"': '"plane-stress"'}), "--baseline", "base.json")

    def recorded(*options):
        assert cli(*arguments, "--update", *options).status == cli(*arguments).status == 0
        (entry,) = json.loads(Path("base.json").read_text("utf-8"))["cases"].values()
        return entry["elements"], entry["figures"]["root_hoop_min_mean"]["value"]

    raised, refined = recorded("--quality", "draft"), recorded("--elements", "quadratic")
    assert (raised[0], refined[0], recorded()) == ("high-order", "quadratic", refined)
    assert abs(raised[1] / refined[1] - 1) > 0.01
    assert cli(*arguments, "--elements", "quadratic").status == 2
