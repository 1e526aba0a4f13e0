"""The commands `list` and `new`. Unless `new` is given numbers or a model, they need no numerical library."""

import argparse
import textwrap
from pathlib import Path
from shutil import get_terminal_size

from fem_check.case import catalogue, files
from fem_check.case.text import read_toml
from fem_check.errors import InputError
from fem_check.workflows.starts.draft import EXAMPLE, Draft, printable, template

ESSENTIALS = {
    "teeth": ("N,N,N", "of sun, planet and ring; of a pair; or of a ring"),
    "module": ("MM", "normal"),
    "width": ("MM", "of the face"),
    "planets": ("N", "how many"),
    "torque": ("TORQUE", 'with its unit, as in "500 N*m": on the sun, the pinion, or a ring alone'),
    "pressure-angle": ("DEGREES", "normal (default: 20)"),
    "helix-angle": ("DEGREES", "default: 0"),
    "shifts": ("X,X,X", "profile shifts, as in --shifts=-0.1,0.2,-0.3 (default: chosen to fit)"),
    "centre-distance": ("MM", "default: that which the shifts give"),
    "outer-diameter": ("MM", "of the ring (default: a rim of 4 modules)"),
}
"""The options of `new` that fill a template: their placeholders and help."""


def run_list(_: argparse.Namespace) -> int:
    cases = {name: read_toml(path) for name, path in catalogue.built_in_cases().items()}
    width = max(map(len, cases)) + 2
    print("Built-in cases")
    for name, case in cases.items():
        print(f"  {name:<{width}}{case['name']} ({case['kind']})")
    print("\nKinds")
    for kind, summary in catalogue.kinds().items():
        print(f"  {kind:<{width}}{summary}")
    return 0


def run_new(options: argparse.Namespace) -> int:
    name, path = options.name or "gearbox", options.file
    if options.source and path is None and name.endswith(".toml"):
        name, path = "gearbox", Path(name)
    path = path or Path(f"{options.source.stem if options.source else name}.toml")
    typed = {option: getattr(options, option.replace("-", "_")) for option in (*ESSENTIALS, "torque-on")}
    given = {option: text for option, text in typed.items() if text is not None}
    if options.stage is not None and not options.source:
        raise InputError("--stage", "goes with --from")
    if path.exists():
        raise InputError("FILE", f"{path} exists already")

    if options.built_in or name not in catalogue.declarations():
        source = _built_in(name, options.built_in)
        if given or options.source:
            raise InputError(
                "NAME", f"'{name}' is a built-in case, which is copied as it is; the options are for a kind"
            )
        _write(path, source.read_bytes(), read_toml(source).get("mesh"))
        print(f"Wrote {path}. Edit it, then run: fem-check verify {path}")
        return 0

    draft, remarks = template(name), []
    if options.source:
        remarks = _import(draft, name, options, given)
    elif given:
        from fem_check.workflows.loading import load
        from fem_check.workflows.starts.essentials import fill

        fill(draft, name, given)
        load(draft.tables())
    _write(path, draft.text().encode(), draft.tables().get("mesh"))
    for word, meaning in ((EXAMPLE, "Examples to replace"), ("assumed", "Assumed")):
        remarks += [f"{meaning}: {', '.join(keys)}."] if (keys := draft.marked(word)) else []
    for line in (f"Wrote {path}.", *remarks):
        print(textwrap.fill(printable(line), get_terminal_size((120, 0)).columns, subsequent_indent="  "))
    print(f"Next: fem-check check {path}")
    return 0


def _built_in(name: str, only: bool) -> Path:
    cases = catalogue.built_in_cases()
    if name not in cases:
        from fem_check.case.schema import suggestion

        known = cases if only else dict.fromkeys([*catalogue.declarations(), *cases])
        raise InputError("NAME", f"'{name}' is unknown; {suggestion(name, known)}")
    return cases[name]


def _import(draft: Draft, kind: str, options: argparse.Namespace, given: dict[str, str]) -> list[str]:
    from fem_check.workflows.starts.essentials import fill_torque
    from fem_check.workflows.starts.rexs.stage import Import

    from_rexs = [name for name, declared in catalogue.declarations().items() if declared.from_rexs]
    if kind not in from_rexs:
        raise InputError("NAME", f"with --from it must be one of {', '.join(from_rexs)}; --as reaches the other kinds")
    for option in given.keys() - {"torque", "torque-on"}:
        raise InputError(f"--{option}", "does not go with --from, which gives it; edit the file that is written")
    taken = Import(draft, options.source, options.stage)
    fill_torque(draft, given)
    if not (taken.has_torque or "torque" in given):
        raise InputError("--torque", "is needed, as the model has no torque or power on a shaft of this stage")
    taken.finish()
    unread = taken.unread_types() or "no whole component"
    return [*taken.remarks, f"Not taken: {unread}. The end of the file lists each attribute that was left."]


def _write(path: Path, content: bytes, mesh: str | None) -> None:
    """Write a case file, and beside it the built-in mesh that it names."""
    if mesh:
        if (copy := path.with_name(mesh)).exists():
            raise InputError("FILE", f"{copy} exists already")
        files.write(copy, catalogue.built_in_cases()[Path(mesh).stem].with_name(mesh).read_bytes())
    files.write(path, content)
