"""JUnit XML, by which a CI server shows the outcome of `regress`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from fem_check.case import files
from fem_check.errors import InputError

if TYPE_CHECKING:  # it is slow to import
    from fem_check.workflows.regress import Outcome


def write_junit(path: Path, suites: Sequence["Outcome"], error: str = "") -> None:
    """Write a test suite for each case, and a test for each figure. `error` says why the run stopped short."""
    if path.exists() and not _is_junit(path):
        raise InputError("junit", f"{path} is not a JUnit file; move it or choose another name")
    root = ElementTree.Element("testsuites", name="fem-check")
    for suite in suites:
        failures = sum(map(bool, suite.figures.values()))
        counts = {"tests": str(len(suite.figures)), "failures": str(failures), "errors": "0"}
        element = ElementTree.SubElement(root, "testsuite", counts, name=_text(suite.name))
        for name, problem in suite.figures.items():
            test = ElementTree.SubElement(element, "testcase", classname=_text(suite.name), name=_text(name))
            if problem:
                ElementTree.SubElement(test, "failure", message=_text(problem)).text = _text("\n".join(suite.changes))
    if error:
        element = ElementTree.SubElement(root, "testsuite", tests="1", failures="0", errors="1", name="fem-check")
        test = ElementTree.SubElement(element, "testcase", classname="fem-check", name="regress")
        ElementTree.SubElement(test, "error", message=_text(error))
    files.write(path, ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _is_junit(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return b"<testsuite" in stream.read(1000)


def _text(raw: str) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff]", " ", raw)  # XML cannot hold these
