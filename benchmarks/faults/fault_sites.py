"""Where `planted_faults.py` may plant a fault, and what it plants. docs/planted-faults.md gives the rule in words."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

AREAS = {"closed forms": "analytic", "part models": "fem_check/models", "studies": "fem_check/kinds"}

FREE_MODULES = re.compile(r"/(errors|gear_checks|fitting|carrier_layout|carrier_range|ranges|plots)\.py$")
"""Refusals, warnings, the choice of open dimensions, and plots."""
FREE_RETURNS = re.compile(r"^str$|\[str\]$|\b(Plot|Panel|Curve)\b")
FREE_FUNCTIONS = re.compile(r"^_?check|__post_init__|warn")
FREE_CALLS = re.compile(r"^(Plot|Panel|curve|range|\w+_cause|\w*Error|require\w*)$")
MESH_FUNCTIONS = re.compile(
    r"(size|division|station)s?$|^(slices|_arcs|graded_radii|narrowed|_linear|_waves|_warped|_bent)$"
)
"""The last four are the self-test's made-up fields and mesh distortions, of which any would do."""
MESH_NAMES = re.compile(
    r"^(_?density|smallest|largest|longest|fine|cells\w*|divisions|stations|unknowns|residual|warnings)$"
)
RESOLUTION_FROM = {"tooth_sector": 1, "divided": 1, "graded_stations": 2, "plain_sector": 2, "_quarter": 3}
RESOLUTION_FROM |= {"slices": 1, "edges": 2, "linspace": 2, "brentq": 1}
"""The first argument of each that only says how finely to mesh or sample, or where to search."""
SOLVER_OPTIONS = ("xtol", "maxiter")

_FE, _FORMULAS = "fem_check/models/springs.py", "analytic/stages/budget.py"
_STAGE_FAULTS = (
    (_FE, "teeth", "touch.teeth", "2 * touch.teeth"),
    (_FORMULAS, "teeth", "self.cycle(pair, phases).mean()", "2 * self.cycle(pair, phases).mean()"),
    ("fem_check/models/pin/planet_seat.py", "seated_planet", "(pin_force / force) ** 2", "pin_force / force"),
    (_FORMULAS, "on_pin", "load**2", "load"),
    (_FE, "spline", "base_radius**2", "10 * base_radius**2"),
    (_FORMULAS, "spline", "joint.stiffness(compliance)", "joint.stiffness(compliance) / 10"),
    ("fem_check/kinds/stage/parts.py", "bearing", "load**2", "0.25 * load**2"),
)

SUMS = (ast.Add, ast.Sub)
PRODUCTS = (ast.Mult, ast.Div, ast.Pow, ast.MatMult)
SEQUENCES = (ast.List, ast.Tuple, ast.ListComp, ast.JoinedStr, ast.Set, ast.SetComp)


@dataclass(frozen=True)
class Fault:
    module: str
    function: str
    kind: str
    line: int
    span: tuple[int, int]
    """In bytes of the module."""
    before: str
    after: str

    def planted_in(self, source: bytes) -> bytes:
        return source[: self.span[0]] + f"({self.after})".encode() + source[self.span[1] :]


def faults_in(root: Path, folder: str) -> Iterator[Fault]:
    for path in sorted((root / folder).rglob("*.py")):
        module = path.relative_to(root).as_posix()
        if FREE_MODULES.search(module):
            continue
        source = path.read_bytes()
        meshes = module.startswith("fem_check/") and path.name != "formulas.py"  # elsewhere a density is a material's
        starts = [0, *(found.end() for found in re.finditer(b"\n", source))]
        for function, node, parent in _arithmetic(ast.parse(source), meshes=meshes):
            span = (starts[node.lineno - 1] + node.col_offset, starts[node.end_lineno - 1] + node.end_col_offset)
            for kind, changed in _changes(node, parent):
                yield Fault(module, function, kind, node.lineno, span, ast.unparse(node), ast.unparse(changed))


def _changes(node: ast.expr, parent: ast.AST) -> Iterator[tuple[str, ast.expr]]:
    """A whole product is doubled; a sum has the sign of a term turned, or loses one; a minus is lost."""
    if isinstance(node, ast.UnaryOp):
        yield "sign", node.operand
    elif isinstance(node.op, SUMS):
        if ast.unparse(node.right).startswith("0 * "):
            return
        subtracts = isinstance(node.op, ast.Sub)
        yield "sign", ast.BinOp(node.left, ast.Add() if subtracts else ast.Sub(), node.right)
        yield "term", node.left
    elif not (isinstance(parent, ast.BinOp) and isinstance(parent.op, PRODUCTS)):
        yield "factor", ast.BinOp(ast.Constant(2), ast.Mult(), node)


def _arithmetic(parent: ast.AST, function: str = "", *, meshes: bool) -> Iterator[tuple[str, ast.expr, ast.AST]]:
    """Each sum, product and negation in the body of a function, with that function's name and its own parent."""
    for field, value in ast.iter_fields(parent):
        if field in ("annotation", "returns", "decorator_list", "slice", "test", "ifs"):
            continue
        for node in value if isinstance(value, list) else [value]:
            if not isinstance(node, ast.AST) or _no_result(node) or _about_resolution(node, parent):
                continue
            if meshes and _about_the_mesh(node):
                continue
            if function and _on_numbers(node):
                yield function, node, parent
            yield from _arithmetic(node, node.name if isinstance(node, ast.FunctionDef) else function, meshes=meshes)


def _on_numbers(node: ast.AST) -> bool:
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.USub) and not isinstance(node.operand, ast.Constant)
    return isinstance(node, ast.BinOp) and isinstance(node.op, SUMS + PRODUCTS) and not _is_sequence(node)


def _is_sequence(node: ast.AST) -> bool:
    if isinstance(node, ast.BinOp):
        return _is_sequence(node.left) or _is_sequence(node.right)
    if isinstance(node, ast.IfExp):
        return _is_sequence(node.body) or _is_sequence(node.orelse)
    return isinstance(node, SEQUENCES) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def _about_resolution(node: ast.AST, parent: ast.AST) -> bool:
    if isinstance(node, ast.keyword):
        return node.arg in SOLVER_OPTIONS
    first = RESOLUTION_FROM.get(_name(parent.func)) if isinstance(parent, ast.Call) else None
    return first is not None and node in parent.args[first:]


def _no_result(node: ast.AST) -> bool:
    """Whether it is a condition, a message, a plot or a naught."""
    match node:
        case ast.Raise() | ast.Assert() | ast.JoinedStr() | ast.Compare():
            return True
        case ast.FunctionDef(name=name, returns=returns):
            return bool(FREE_FUNCTIONS.search(name) or (returns and FREE_RETURNS.search(ast.unparse(returns))))
        case ast.Call(func=function):
            return bool(FREE_CALLS.search(_name(function)))
        case ast.BinOp(left=ast.Constant(value=0), op=ast.Mult()):
            return True
    return False


def _about_the_mesh(node: ast.AST) -> bool:
    """Whether it grades or counts a mesh, or reports on the solver."""
    match node:
        case ast.FunctionDef(name=name):
            return bool(MESH_FUNCTIONS.search(name))
        case ast.Call(func=ast.Attribute(attr="admit")):
            return True
        case ast.Assign(targets=[target]):
            return bool(MESH_NAMES.search(_name(target)))
        case ast.BinOp():
            return any(MESH_NAMES.search(_name(part)) for part in ast.walk(node))
    return False


def _name(node: ast.AST) -> str:
    return getattr(node, "id", "") or getattr(node, "attr", "")


def stage_faults(root: Path) -> Iterator[Fault]:
    """Four gross faults that the stage's tests once let through, on the side of FE and on that of the formulas."""
    for module, function, before, after in _STAGE_FAULTS:
        source = (root / module).read_bytes()
        start = source.index(before.encode(), source.index(f"def {function}(".encode()))
        line = source.count(b"\n", 0, start) + 1
        yield Fault(module, function, "named", line, (start, start + len(before)), before, after)
