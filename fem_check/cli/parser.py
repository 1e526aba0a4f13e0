"""The commands and their options. A command imports what it needs as it starts, so that --help stays quick."""

import argparse
from collections.abc import Callable
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from fem_check.case.numbers import read_number
from fem_check.cli.starting import ESSENTIALS, run_list, run_new

_EPILOG = "Exit status: 0 every check as expected; 1 some check is not; 2 bad input; 3 meshing or solving failed."
_CASE = "a built-in name (see `fem-check list`) or a TOML case file"
_MAP = "id of a check to map, such as gutyria:outer_hoop_peak (default: the first)"
_QUALITIES = ("draft", "normal", "fine")
_ELEMENTS = ("high-order", "quadratic")


def command_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "fem-check", description="Check hand formulas for planetary gears against finite elements.", epilog=_EPILOG
    )
    parser.add_argument("--version", action="version", version=f"fem-check {version('fem-check')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, summary: str, action: object) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(action=action)
        return sub

    command("list", "show the built-in cases and the case kinds", run_list)

    _new_options(command("new", "write a short case file: from a template, a few numbers or a REXS model", run_new))

    check = command("check", "validate a case without solving it, and draw its part", _lazy("run_check", "checking"))
    check.add_argument("case", metavar="CASE", help=_CASE)
    check.add_argument("--out", metavar="FILE", type=Path, help="the drawing (default: the case's name, with .svg)")
    _as_option(check)

    schema = command("schema", "write the JSON Schema of case files, for an editor", _lazy("run_schema", "checking"))
    schema.add_argument("file", metavar="FILE", nargs="?", type=Path, help="default: standard output")

    verify = command("verify", "solve cases and compare their closed forms with FE", _lazy("run_verify"))
    verify.add_argument("cases", metavar="CASE", nargs="*", help=_CASE)
    verify.add_argument("--all", action="store_true", help="run every built-in case")
    _as_option(verify, ", or `all` that it has data for")
    _run_options(verify)

    compare = command("compare", "set another solver's results or measurements against a case", _lazy("run_compare"))
    compare.add_argument("case", metavar="CASE", help=_CASE)
    compare.add_argument("results", metavar="FILE", type=Path, help="CalculiX .frd, .vtu, or a table: .csv, .xlsx")
    compare.add_argument("--step", metavar="N", type=int, help="which step of a result file that holds several")
    _as_option(compare)
    _run_options(compare)

    sweep = command("sweep", "solve many variants of a case; run it again to resume", _lazy("run_sweep"))
    add = sweep.add_argument
    add("case", metavar="CASE", help=_CASE)
    add("--out", metavar="DIR", type=Path, required=True, help="receives the points, sweep.csv and maps")
    add("--vary", metavar="KEY=VALUES", action="append", default=[], help="FROM:TO:COUNT or A,B,C; with --lhs, FROM:TO")
    add("--lhs", metavar="N", type=int, help="a Latin hypercube of N points, in place of the full grid")
    add("--seed", type=int, default=0, help="of the Latin hypercube (default: 0)")
    add("--designs", metavar="FILE", type=Path, help=".csv or .xlsx: a row for each point and a column for each key")
    add("--jobs", metavar="N", type=int, help="local processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add("--map", metavar="CHECK", action="append", default=[], help=_MAP)
    _as_option(sweep)
    _accuracy_options(sweep)

    regress = command("regress", "check cases against a recorded baseline", _lazy("run_regress"))
    add = regress.add_argument
    add("cases", metavar="CASE", nargs="+", help=_CASE)
    add("--baseline", metavar="FILE", type=Path, required=True, help="a JSON file, which may hold many cases")
    add("--update", action="store_true", help="record the cases, in place of checking them")
    add("--quality", choices=_QUALITIES, help="with --update (default: as recorded, or normal)")
    add("--elements", choices=_ELEMENTS, help="with --update (default: as recorded, or high-order)")
    add("--rtol", metavar="SHARE", type=_share, help="with --update: allowed change (default: as recorded, or 1e-4)")
    add("--junit", metavar="FILE", type=Path, help="write the outcome as JUnit XML")
    _as_option(regress, ", or `all` that it has data for")

    report = command("report", "redraw tables, figures and pages from stored results", _lazy("run_report"))
    report.add_argument("folder", metavar="DIR", type=Path, help="of a run, of several, or of a sweep")
    report.add_argument("--map", metavar="CHECK", action="append", default=[], help=_MAP)

    mesh = command("mesh", "export the mesh of a case; an .inp file is a complete deck", _lazy("run_mesh"))
    mesh.add_argument("case", metavar="CASE", help=_CASE)
    mesh.add_argument("--out", metavar="FILE", type=Path, required=True, help=".msh, .vtu or .inp")
    mesh.add_argument("--model", help="which of the case's models, such as gear-2d or plain (see the kind's sheet)")
    mesh.add_argument("--quality", choices=_QUALITIES, default="draft", help="its finest mesh (default: draft)")
    mesh.add_argument("--max-unknowns", metavar="N", type=int, help="size cap of the mesh (default: set by the kind)")
    _as_option(mesh)
    return parser


def _lazy(name: str, module: str = "commands") -> Callable[[argparse.Namespace], int]:
    """A command's function, whose module is imported only when it runs."""

    def action(options: argparse.Namespace) -> int:
        if name == "run_verify":
            import_module("meshes.gmsh_process").prepare()
        return getattr(import_module(f"fem_check.cli.{module}"), name)(options)

    return action


def _new_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    name = add("name", metavar="NAME", help="a kind or a built-in case; with --from, gearbox unless it is given")
    add("file", metavar="FILE", nargs="?", type=Path, help="default: NAME.toml")

    def source(text: str) -> Path:
        name.required = False
        return Path(text)

    add("--built-in", action="store_true", help="copy the built-in case, where a kind has the same name")
    add("--from", dest="source", metavar="MODEL", type=source, help="a REXS file: .rexs, .rexsj or .rexsz")
    add("--stage", metavar="N", type=int, help="which planetary stage of a model that has several")
    add = parser.add_argument_group("numbers for a stage, a pair or a ring gear").add_argument
    for option, (placeholder, summary) in ESSENTIALS.items():
        add(f"--{option}", metavar=placeholder, help=summary)
    add("--torque-on", choices=("sun", "carrier", "ring"), help="the member of a stage that has it (default: sun)")


def _share(text: str) -> float:
    """A share, written as 0.05, 0,05 or 5%."""
    written = read_number(text)
    try:
        if written and written.unit in ("", "%"):
            return float(written.plain()) / (100 if written.unit else 1)
        return float(text)
    except ValueError as error:
        cause = str(error) if written and written.ambiguous else f"'{text}' is no share; write it as 0.05 or 5%"
        raise argparse.ArgumentTypeError(cause) from None


def _as_option(parser: argparse.ArgumentParser, more: str = "") -> None:
    summary = f"run this kind on the parts of a stage case{more}"
    parser.add_argument("--as", dest="as_kind", metavar="KIND", type=lambda kind: kind.strip().lower(), help=summary)


def _accuracy_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--tolerance",
        metavar="SHARE",
        type=_share,
        help="allowed discrepancy, as 0.05 or 5%% (default: the case's, or 0.10)",
    )
    add("--quality", choices=_QUALITIES, default="normal", help="draft is one mesh, without error bars")


def _run_options(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    add = parser.add_argument
    add("--out", metavar="DIR", type=Path, help="write results.json, tables, plots, report.html and .vtu fields")
    add("--full", action="store_true", help="print every table, in place of the answer in 45 lines")
    add("--json", action="store_true", help="print the result as JSON, and nothing else")
    _accuracy_options(parser)
    add("--elements", choices=_ELEMENTS, help="quadratic refines the mesh, and not the order (default: high-order)")
    add("--uncertainty", metavar="SHARE", type=_share, help="refine until each error bar is within this share")
    add("--max-unknowns", metavar="N", type=int, help="size cap of a mesh (default: set by the kind)")
