"""What a user can see of the fem-check that is on the path.

`recorded.json` is the output of this script with release 0.1 (261fa33) on the path. Never record it with a later one.
"""

import argparse
import contextlib
import csv
import dataclasses
import importlib
import inspect
import io
import json
import shlex
import shutil
import tempfile
from pathlib import Path

import numpy as np

import analytic
import fem_check
import meshes
from fem_check.cli import main

HERE = Path(__file__).parent
RACK = {"teeth": 64, "module": 3.25, "pressure_angle": 20, "outer_diameter": 244, "face_width": 97, "fillet_radius": 1}
GEAR = RACK | {"tip_diameter": 211.4, "root_diameter": 226, "space_width": 6, "space_width_diameter": 217}
SHIFTED = RACK | {"profile_shift": -0.4, "fillet_radius": 0.5}
ARGUMENTS = {
    "half_tooth_angle": ([106.0, 108.0],),
    "roll_length": (108.0,),
    "path_of_contact": (1.4,),
    "rolling_loads": (0.3, 1.4),
    "on_ring": (analytic.PlainRing(226, 244, 97), analytic.Material(210000, 0.3)),
}


def lines(name):
    return (HERE / name).read_text("utf-8").splitlines()


def files():
    """Without points, which are named by a digest of the program, and views, which need OpenGL."""
    paths = (path for path in Path().rglob("*") if path.is_file() and path.parent.name != "points")
    return {path.as_posix() for path in paths if not path.name.startswith((".", "view-"))}


def lay_out_inputs():
    shutil.copytree(HERE / "cases", "cases")
    for name in ("atlas-ring.toml", "gauges.csv"):
        shutil.copy(HERE / name, name)


def command(line):
    """Runs in the working folder: the exit status, the new files, and the names in the results."""
    before, printed = files(), io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        status = main(shlex.split(line)[1:])
    written = sorted(files() - before)
    results = json.loads(printed.getvalue()) if "--json" in line else []
    results = results if isinstance(results, list) else [results]
    results += [json.loads(Path(name).read_bytes()) for name in written if name.endswith("results.json")]
    names = set()
    for result in results:
        names |= {f"{result['case']['name']}: check {check['id']}" for check in result["checks"]}
        names |= {f"{result['case']['name']}: quantity {name}" for name in result["quantities"]}
        names |= {f"key {key}" for key in result}
    for table in (name for name in written if name.endswith("sweep.csv")):
        for row in csv.DictReader(Path(table).read_text("utf-8").splitlines()):
            names |= {f"check {row['check']}", f"quantity {row['quantity']}", *(f"column {key}" for key in row)}
    return {"status": status, "files": written, "names": sorted(names)}


def flags(parser):
    """By command and flag: how many values it takes, its choices, its default, and whether it is required."""
    commands = next(action for action in parser._actions if isinstance(action, argparse._SubParsersAction))
    return {
        f"{name} {flag}": repr((action.nargs, action.choices, action.default, action.required))
        for name, sub in {"fem-check": parser, **commands.choices}.items()
        for action in sub._actions
        for flag in action.option_strings or ([] if action is commands else [action.metavar])
    }


def parameters(function):
    try:
        listed = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[one.name, one.kind.name, None if one.default is one.empty else repr(one.default)] for one in listed]


def public_names():
    """Each public name and each member of a public class, with its parameters if it can be called."""
    found = {}
    for package in (analytic, fem_check, meshes):
        for name in package.__all__:
            thing, path = getattr(package, name), f"{package.__name__}.{name}"
            found[path] = parameters(thing)
            if inspect.isclass(thing):
                members = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}
                for member in sorted(one for one in members if not one.startswith("_")):
                    found[f"{path}.{member}"] = parameters(getattr(thing, member, None))
    return found


def parts():
    """An instance of each class of `analytic`, also by each other way of making one."""
    steel, plain = analytic.Material(210000, 0.3), analytic.PlainRing(200, 210, 20)
    gear = analytic.InternalGear(**GEAR)
    loading = analytic.RingLoading(gear, 3, 25.2833, 13090, (0, 60), (75, 97))
    pinch = [analytic.RingLoad(angle, force=(-1000, 0, 0)) for angle in (0, np.pi)]
    return {
        "Material": steel,
        "PlainRing": plain,
        "InternalGear": gear,
        "InternalGear, replaced": dataclasses.replace(gear, outer_diameter=250, face_width=100, space_width=5.9),
        "InternalGear, from its shift": analytic.InternalGear.from_profile_shift(**SHIFTED),
        "RingLoading": loading,
        "RingLoading, replaced": dataclasses.replace(loading, tangential_force=5000, planets=4),
        "RingLoad": pinch[0],
        "ThinRing": analytic.ThinRing(plain, steel, pinch),
        "GutyriaRing": analytic.GutyriaRing.of(loading),
    }


def numbers(value):
    """Every number that a value holds, in order."""
    if isinstance(value, analytic.ThinRing):
        return numbers([value.displacement(0.3), value.hoop_stress(0.3, radial_offset=1.0)])
    if dataclasses.is_dataclass(value):
        return numbers([getattr(value, field.name) for field in dataclasses.fields(value)])
    if isinstance(value, list | tuple | np.ndarray) and getattr(value, "ndim", 1):
        return [number for item in value for number in numbers(item)]
    return [] if value is None else [float(value)]


def member(part, name):
    """Its numbers, of which a long list gives a sample. A method is called if `ARGUMENTS` has some for it."""
    value = getattr(part, name)
    if callable(value):
        value = value(*ARGUMENTS[name]) if name in ARGUMENTS else None
    found = numbers(value)
    return found[:: 1 + len(found) // 12]


def record():
    _parser = importlib.import_module("fem_check.cli")._parser  # both are where the release had them
    load = importlib.import_module("fem_check.loading").load

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        lay_out_inputs()
        commands = [command(line) for line in lines("quick-commands.txt")]
    return {
        "quantities": {path.stem: list(load(path).specs()) for path in sorted(HERE.glob("cases/*.toml"))},
        "flags": flags(_parser()),
        "names": public_names(),
        "parts": {
            label: {name: member(part, name) for name in dir(part) if not name.startswith("_")}
            for label, part in parts().items()
        },
        "commands": commands,
    }


if __name__ == "__main__":
    parts_of_file = []
    for key, entries in record().items():
        if isinstance(entries, dict):
            rows, ends = [f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items()], "{}"
        else:
            rows, ends = [json.dumps(entry) for entry in entries], "[]"
        parts_of_file.append(f'"{key}": {ends[0]}\n' + ",\n".join(rows) + f"\n{ends[1]}")
    (HERE / "recorded.json").write_text("{\n" + ",\n".join(parts_of_file) + "\n}\n", "utf-8")
