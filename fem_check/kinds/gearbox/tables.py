"""The tables and the headline of a gearbox."""

from collections.abc import Mapping

import numpy as np

from analytic.carriers.load_sharing import agma_factor, iso_factor
from analytic.dynamics.phasing import excited
from analytic.parts.stages.gearbox import Gearbox
from fem_check.kinds.gearbox.formulas import Rating
from fem_check.kinds.gearbox.solving import TRIAL_CLEARANCE, Solution
from fem_check.kinds.gearbox.summary import GEAR_PARTS, HARMONICS, MICRO, Cycle
from fem_check.results.records import Cell, Quantity, Table

GROUPS = {
    "gears": (*GEAR_PARTS, "ring_support"),
    "pins": ("pins", "bearings"),
    "carrier": ("carrier",),
    "splines": ("splines",),
}
"""The parts of the FE model that each group of the budget stands for."""
_AGMA_LEVELS = {1: "large and slow", 2: "a floating member", 3: "a flexible rim too", 4: "flexible pins too"}
_DRIVES = {"ring": ("sun", "carrier"), "sun": ("ring", "carrier"), "carrier": ("sun", "ring")}
"""The driving and the driven member, by the member that is held."""


def headline(fe: Mapping[str, Quantity], solution: Solution) -> list[str]:
    def pair(key: str) -> str:
        return f"{fe[f'sun_{key}'].text()} at the sun, {fe[f'ring_{key}'].text()} at the ring"

    def pressure(mesh: str) -> str:
        peak = fe[f"{mesh}_flank_pressure"]
        return (
            f"over {peak.like(peak.value)} (unbounded on an edge)" if peak.convergence == "diverging" else peak.text()
        )

    spread = (
        f"; 95% of stages within the tolerances stay under {p95.text()}" if (p95 := fe.get("load_factor_p95")) else ""
    )
    roots = ", ".join(f"{gear} {fe[f'{gear}_root_stress'].text()}" for gear in ("sun", "planet", "ring"))
    lines = [
        "With all contacts solved together, over the mesh cycle:",
        f"Load factor: {fe['load_factor'].text()}{spread}.",
        f"Face load factor: {pair('face_load_factor')}.",
        f"Flank pressure, MPa: {pressure('sun')} at the sun, {pressure('ring')} at the ring.",
        f"Root stress, MPa: {roots}.",
        f"Stiffness at the sun: {fe['torsional_stiffness'].text()} N·m/mrad. "
        f"Transmission error: {fe['transmission_error_range'].text()} µm.",
    ]
    if solution.with_clearance:
        names = {
            "torsional_stiffness": "stiffness",
            "load_factor": "load factor",
            "planet_root_stress": "planet's root stress",
        }
        moves = ", ".join(f"the {label} by {solution.with_clearance[name]:+.1%}" for name, label in names.items())
        clearance = MICRO * TRIAL_CLEARANCE * solution.cycle.box.carrier.pin_diameter
        lines.append(f"The bearings are assumed to have no clearance; {clearance:.0f} µm would move {moves}.")
    return lines


def planet_loads(cycle: Cycle) -> Table:
    solved = zip(np.array([at.shares for at in cycle.rolled.solved]).T, cycle.means["shares"], strict=True)
    rows = tuple((str(n), shares.min(), mean, shares.max()) for n, (shares, mean) in enumerate(solved, 1))
    return Table(
        "loads", "Each planet's load over the mean", ("Planet", "Least", "Mean", "Largest"), ("", *[".3f"] * 3), rows
    )


def deflections(cycle: Cycle) -> dict[str, float]:
    """FE's deflection of each group, 2 U / (N F) from its strain energy U, in µm on the sun's base circle."""
    load = cycle.box.force * cycle.box.train.planets
    return {group: MICRO * 2 * sum(cycle.energies[part] for part in parts) / load for group, parts in GROUPS.items()}


def ladder(cycle: Cycle, budgets: Mapping[str, Mapping[str, float]]) -> Table:
    """The steps from each budget to FE. `budgets` holds the formulas' deflections in µm, by model and group."""
    fe = deflections(cycle)
    rows = tuple(
        (model, sum(budget.values()), *(fe[group] - budget[group] for group in GROUPS), sum(fe.values()))
        for model, budget in budgets.items()
    )
    return Table(
        "ladder",
        "The ladder: from each budget to FE, one group of parts at a time, µm",
        ("Model", "Budget", *(group.title() for group in GROUPS), "= FE"),
        ("", ".1f", *["+.1f"] * len(GROUPS), ".1f"),
        rows,
        "Each step puts FE's strain energy in place of the formula's. Pins include the bearings.",
    )


def rating_steps(rating: Rating, name: str, fe: Mapping[str, Quantity]) -> dict[str, float]:
    """The factors that lead from ISO's figure to FE's, by cause."""
    face = fe[f"{rating.mesh}_face_load_factor"].value ** rating.face_power
    steps = {
        "load sharing": (fe["load_factor"].value / rating.sharing) ** rating.power,
        "face load": (face / rating.face**rating.face_power) ** rating.power,
    }
    return steps | {
        "rest, which is not isolated": fe[name].value / (rating.value * float(np.prod(list(steps.values()))))
    }


def ratings(found: Mapping[str, Rating], fe: Mapping[str, Quantity]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for name, rating in found.items():
        label, steps = name.replace("_", " ").capitalize(), rating_steps(rating, name, fe).values()
        rows.append((label, rating.nominal, rating.sharing, rating.face, rating.value, *steps, fe[name].value))
    return Table(
        "iso-ladder",
        "From ISO 6336 to FE, MPa",
        ("Stress", "Nominal", "K_γ", "K_Hβ", "ISO", "× sharing", "× face", "× the rest", "= FE"),
        ("", ".0f", ".3f", ".3f", ".0f", ".3f", ".3f", ".3f", ".0f"),
        tuple(rows),
        "ISO's factors come from formulas: the budget's load sharing, and the slice model. The next two columns put "
        "FE's factors in their place. The rest belongs to the nominal stress: its section, its point of the path, "
        "and how the pairs share the load.",
    )


def tabled_factors(planets: int, fe: Quantity) -> Table:
    factors = {
        f"AGMA 6123, level {level}: {words}": agma_factor(planets, level) for level, words in _AGMA_LEVELS.items()
    }
    factors["ISO/TS 6336-20"] = iso_factor(planets)
    rows = tuple(
        (name, factor, factor - fe.value, "yes" if factor >= fe.value else "no") for name, factor in factors.items()
    )
    return Table(
        "tabled-factors",
        f"Tabled load factors against FE's {fe.text()}",
        ("Source", "Factor", "Margin", "Covers FE"),
        ("", ".2f", "+.3f", ""),
        rows,
        "They are allowances that know neither the load nor the errors, so they get no verdict.",
    )


def drive(box: Gearbox, held: str, fe: Mapping[str, Quantity]) -> Table:
    """Ratios, torques and stiffnesses with one member `held`. Seen from the carrier, the statics never change."""
    train, (driver, driven) = box.train, _DRIVES[held]
    torques = {"sun": 1.0, "ring": train.ratio - 1, "carrier": train.ratio}  # over the sun's
    error = fe["transmission_error_range"].value * MICRO / (train.sun.base_radius * torques[driven])
    rows: list[tuple[Cell, ...]] = [
        (f"Ratio, {driver} to {driven}", torques[driven] / torques[driver] * (-1 if held == "carrier" else 1), ""),
        *((f"Torque on the {name}", torques[name] * box.torque / 1e3, "N·m") for name in (driver, driven)),
        *(
            (f"Stiffness at the {name}", torques[name] ** 2 * fe["torsional_stiffness"].value, "N·m/mrad")
            for name in (driver, driven)
        ),
        (f"Transmission error at the {driven}", error, "µrad"),
    ]
    rows += [
        (f"Mesh harmonic {n} excites", excited(train.planets, train.ring.teeth, n), "modes")
        for n in range(1, HARMONICS + 1)
    ]
    return Table("drive", f"The drive, with the {held} held", ("Figure", "Value", "Unit"), ("", ".5g", ""), tuple(rows))
