"""Finding built-in cases and case kinds. Nothing here is slow to import."""

import re
import tokenize
from pathlib import Path
from typing import Any

from fem_check.case.text import read_toml

_PACKAGE = Path(__file__).parent.parent


def built_in_cases() -> dict[str, Path]:
    return {path.stem: path for path in sorted((_PACKAGE / "kinds").glob("*/cases/*.toml"), key=lambda path: path.stem)}


def built_in(name: str) -> dict[str, Any]:
    return read_toml(built_in_cases()[name])


def kinds() -> dict[str, str]:
    """Each public module of `fem_check.kinds` is a kind; the first line of its docstring describes it."""
    found = {}
    for path in sorted((_PACKAGE / "kinds").iterdir()):
        source = path / "__init__.py" if path.is_dir() else path
        if not path.name.startswith("_") and source.suffix == ".py" and source.exists():
            found[path.stem.replace("_", "-")] = _summary(source)
    return found


def _summary(source: Path) -> str:
    """The first line of a module's docstring. `ast.parse` would do, but it fails when two threads are in it."""
    with tokenize.open(source) as lines:
        opening = next((line for line in lines if line.strip() and not line.startswith("#")), "")
    docstring = re.match(r'r?"""(.*?)(?:"""|$)', opening)
    return docstring[1].strip() if docstring else ""
