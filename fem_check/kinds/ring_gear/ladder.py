"""The ladder: from the paper's model to the FE answer, one effect at a time."""

from collections.abc import Sequence
from dataclasses import replace

from fem_check.models.ring.readout import RIM
from fem_check.results import ladder
from fem_check.results.causes import named_causes
from fem_check.results.ladder import Rung
from fem_check.results.records import Cell, Plot, Table

K_I = "stiffening by the book's k_I"
REAL_TEETH = "real teeth and notches in place of k_I"
ALL_OF_FE = "elasticity, real teeth and the face width, all at once"
"""The last step of a ladder without 2D rungs. It isolates nothing, so it is never named as a cause."""
_PLOTTED = ("outer_hoop_peak", "outer_hoop_min_mean", "root_hoop_min_mean", "radial_lobe_amplitude")


def explain(rungs: Sequence[Rung], quantity: str) -> str:
    """Why the first of `rungs` misses the last. For a model without k_I, that and its correction are one effect."""
    steps = ladder.steps(rungs, quantity)
    gap = sum(steps.values())
    if K_I in steps and REAL_TEETH in steps:
        steps["the teeth and their notches"] = steps.pop(K_I) + steps.pop(REAL_TEETH)
    if steps.pop(ALL_OF_FE, None) is not None:
        steps.pop(K_I, None)  # nothing then shows that the real teeth do as much
    return named_causes(steps, gap, RIM[quantity].unit)


def table(rungs: Sequence[Rung], note: str, beyond: Sequence[Rung] = ()) -> Table:
    """Each quantity's steps along the ladder. `beyond` are the rungs past FE under the formulas' loads."""
    rows: list[tuple[Cell, ...]] = []
    for quantity, spec in RIM.items():
        unit, factor = ("µm", 1e3) if spec.unit == "mm" else (spec.unit, 1)
        figures = rungs[0].values[quantity], *ladder.steps(rungs, quantity).values(), rungs[-1].values[quantity]
        if beyond:
            figures += (*ladder.steps([rungs[-1], *beyond], quantity).values(), beyond[-1].values[quantity])
        rows.append((f"{spec.label}, {unit}", *(factor * figure for figure in figures)))
    effects = "; ".join(f"{rung.name}: {rung.effect}" for rung in (*rungs[1:], *beyond))
    columns = ("Quantity", *(rung.name for rung in rungs), "= FE")
    formats = ("", ".1f", *["+.1f"] * (len(rungs) - 1), ".1f")
    if beyond:
        columns += (*(rung.name for rung in beyond), "= In contact")
        formats += (*["+.1f"] * len(beyond), ".1f")
    return Table("ladder", ladder.TITLE, columns, formats, tuple(rows), f"{effects}. {note}".strip())


def plot(rungs: Sequence[Rung]) -> Plot:
    shown = ladder.plot(rungs, {name: RIM[name] for name in _PLOTTED})
    return replace(shown, title="From the paper's model to FE, one effect at a time")
