import json
from types import SimpleNamespace

import pytest

from fem_check import catalogue, verify
from fem_check.cli import main


@pytest.fixture
def raba():
    """The built-in case as a mapping, without its declared misses."""
    case = catalogue.read_toml(catalogue.built_in_cases()["raba"])
    del case["expect"]
    return case


@pytest.fixture(scope="session")
def raba_result():
    return verify("raba")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err, json=lambda: json.loads(out))

    return run


@pytest.fixture
def edited(tmp_path):
    """Writes a built-in case, without its declared misses, with some of its text replaced."""

    def write(name, changes=(), extra=""):
        text = catalogue.built_in_cases()[name].read_text("utf-8").partition("[[expect]]")[0]
        for old, new in dict(changes).items():
            assert old in text
            text = text.replace(old, new, 1)
        path = tmp_path / "case.toml"
        path.write_text(text + extra, "utf-8")
        return path

    return write
