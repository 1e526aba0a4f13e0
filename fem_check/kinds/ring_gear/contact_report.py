"""Assumed loads against solved contact: the headline, the tables and the plot."""

from collections.abc import Mapping, Sequence

import numpy as np

from analytic.parts.rings.holders import InternalSpline
from fem_check.case.tables.ring_contact import Contact
from fem_check.kinds.ring_gear.solved import SOLVED, STRESSES, RingContactSolution
from fem_check.results.records import Cell, Panel, Plot, Quantity, Table, curve

_HEADLINE = {
    "outer_hoop_peak": "Peak outer hoop stress",
    "outer_hoop_peak_mean": "Its largest mean over the width",
    "fillet_stress_peak": "Peak fillet tension",
    "fillet_stress_tension_side": "That of the loaded teeth",
    "radial_lobe_amplitude": "Radial lobe",
}
_ANYWHERE = (
    *(SOLVED + name for name in _HEADLINE if name != "fillet_stress_tension_side"),
    *(f"{joint}_load_factor" for joint in ("spline", "lugs", "bolts")),
)
"""The main figures that are tied to no angle or tooth."""
_AXES = {"spline": "Spline tooth", "lugs": "Lug", "bolts": "Bolt"}


def headline(fe: Mapping[str, Quantity]) -> list[str]:
    lines = ["Under the formulas' uniform loads, and with the contact solved:"]
    for name, label in _HEADLINE.items():
        assumed, solved = fe[name], fe[SOLVED + name]
        change = _change(assumed.value, solved.value)
        lines.append(f"{label}: {assumed.text()} and {solved.text()} {assumed.unit} ({change}).")
    return lines


def estimated_headline(fe: Mapping[str, Quantity], coarse: Mapping[str, float]) -> list[str]:
    """The headline of a case without [contact]. `coarse` holds the quantities in contact on the coarsest mesh."""
    lines = [
        "These figures assume the formulas' uniform loads. Solving the contact on the coarsest mesh, with rigid mates "
        "on beds of 20 N/mm/µm, moves them as shown. The table [contact] solves it for your own support."
    ]
    for name, label in _HEADLINE.items():
        change = _change(fe[name].values[0], coarse[SOLVED + name])
        lines.append(f"{label}: {fe[name].text()} {fe[name].unit}; contact moves it by {change}.")
    return lines


def _change(before: float, after: float) -> str:
    """The change as a percentage, or as an amount where that would run into thousands."""
    return f"{after / before - 1:+.0%}" if abs(after) < 10 * abs(before) else f"{after - before:+.3g}"


def table(fe: Mapping[str, Quantity]) -> Table:
    rows = []
    for name, spec in STRESSES.items():
        both = [figure for q in (fe[name], fe[SOLVED + name]) for figure in (q.value, q.uncertainty)]
        rows.append((f"{spec.label}, {spec.unit}", *both, _change(fe[name].value, fe[SOLVED + name].value)))
    columns = ("Quantity", "Uniform loads", "±", "Contact solved", "±", "Change")
    return Table("contact", "What the assumed loads move", columns, ("", ".4g", ".2g", ".4g", ".2g", ""), tuple(rows))


def book_law(angles: np.ndarray, loads: np.ndarray, planets: int) -> np.ndarray:
    """The least-squares fit of the book's law (1.1) to the spline's loads: a mean, and harmonics 1 and `planets`."""
    waves = [wave(order * angles) for order in (1, planets) for wave in (np.cos, np.sin)]
    shapes = np.column_stack([np.ones(len(angles)), *waves])
    return shapes @ np.linalg.lstsq(shapes, loads, rcond=None)[0]


def book_table(solved: RingContactSolution, planets: int) -> Table:
    angles, loads = solved.bearing["spline"]
    laws = {"Solved": loads, "Book (1.1)": book_law(angles, loads, planets), "Uniform": 0 * loads + loads.mean()}
    unit = np.abs(loads).mean() or 1
    rows: list[tuple[Cell, ...]] = [
        (name, float(law.max() / unit), float(law.min() / unit), float(np.std(law - loads) / unit))
        for name, law in laws.items()
    ]
    return Table(
        "spline-law",
        "Load round the spline, over its mean",
        ("Law", "Largest", "Least", "RMS from the solved"),
        ("", ".2f", ".2f", ".2f"),
        tuple(rows),
        "Airapetov & Genkin 1973, ch. 4, (1.1) is a mean and two cosines, of order 1 and of the planet count. The book "
        "gives no amplitudes, so they and the phases are fitted to the solved loads: this is the best that it can do.",
    )


def plot(solved: RingContactSolution, planets: int, formula: np.ndarray | None) -> Plot:
    """The solved loads of each support and planet. `formula` is the closed form's load on each spline tooth."""
    panels = []
    for joint, (angles, loads) in solved.bearing.items():
        degrees = np.degrees(angles) % 360
        order = np.argsort(degrees)
        laws = {"uniform": 0 * loads + loads.mean()}
        if joint == "spline":
            laws["book (1.1), fitted"] = book_law(angles, loads, planets)
            laws |= {} if formula is None else {"held-ring": formula}
        curves = [curve("FE", degrees[order], loads[order], "fe-points")]
        curves += [curve(name, degrees[order], line[order]) for name, line in laws.items()]
        label = f"{_AXES.get(joint, f'One pitch of the {joint}')}: load, N"
        panels.append(Panel("Angle from the first planet, degrees", label, tuple(curves)))
    if len(solved.heights) > 1:
        lines = [curve(f"planet {n}", solved.heights, line) for n, line in enumerate(solved.line_loads, 1)]
        panels.append(Panel("Distance from the front face, mm", "Planet's line load by FE, N/mm", tuple(lines)))
    return Plot("contact-loads", "The solved loads", tuple(panels), note="The planets push toward larger angles.")


def assumptions(contact: Contact) -> str:
    planets = "elastic, on rigid pins" if contact.planets.pair else "rigid, on one-sided beds"
    hubs = [holder.hub for holder in contact.holders if isinstance(holder, InternalSpline)]
    hub = "".join(f"; the hub is {'elastic' if elastic else 'rigid, on one-sided beds'}" for elastic in hubs)
    return (
        f"In contact, the planets are {planets}{hub}. Each planet keeps its share of the torque. Teeth have no "
        "friction and no pitch errors, and the ring may shift and tilt as far as its supports let it."
    )


def one_position(contact: Contact, positions: Sequence[Mapping[str, float]]) -> str:
    """That the figures are of one position, and how far the other `positions` move them from the first."""
    sentences = ["The planets stand in one position, the first at its pitch point; the error bars cover no other."]
    if positions:
        first, moves = positions[0], []
        for name in (name for name in _ANYWHERE if first.get(name)):
            changes = [(values[name] - first[name]) / abs(first[name]) for values in positions]
            moves.append(f"{name} by {min(changes):+z.0%} to {max(changes):+z.0%}")
        one_tooth = "" if contact.planets.pair else ", with each planet still on one tooth,"
        sentences.append(
            f"On the coarsest mesh {len(positions) - 1} other positions{one_tooth} move {'; '.join(moves)}."
        )
    return " ".join([*sentences, "The kind rolling finds the extremes over all positions."])
