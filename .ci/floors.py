"""Prints the oldest versions that pyproject.toml allows, as constraints for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
extras = (line for name in ("fast", "views", "dask") for line in project["optional-dependencies"][name])
for requirement in (*project["dependencies"], *extras):
    print("==".join(re.findall(r"([\w-]+)>=([\d.]+)", requirement)[0]))
