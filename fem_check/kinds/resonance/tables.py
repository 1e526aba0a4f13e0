"""The tables of the kind `resonance`. `per_rpm` is the vehicle's km/h for each rpm of the sun, or 0."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations_with_replacement

from analytic.parts.stages.train import Train
from fem_check.kinds.resonance.bands import Unstable, families, highest_searched, pattern_name, survives
from fem_check.kinds.resonance.ring import ZONES, Vibration
from fem_check.results.records import Cell, Table


def zones_table(models: Mapping[str, Vibration], per_rpm: float) -> Table:
    rows = list[tuple[Cell, ...]]()
    for name, model in models.items():
        bands = {
            f"Zone {n}" + ", closed" * bool(low == high): (low, high)
            for n, (low, high) in enumerate(model.zones().tolist(), 1)
        }
        bands["Twice the oval mode"] = (float(model.speed(2 * model.ring.rim_frequency)),) * 2
        rows += [(name, zone, *_speeds(band, per_rpm)) for zone, band in bands.items()]
    columns, formats = _speed_columns(per_rpm)
    note = (
        "Of the torsional mode by itself. 'FE teeth' is the corrected model with FE's teeth; 'FE' also has FE's ring."
    )
    return Table("bands", "Critical speeds", ("From", "Band", *columns), ("", "", *formats), tuple(rows), note)


def modes_table(fe: Vibration) -> Table:
    assert fe.spring_model
    modes, rows = fe.spring_model.modes, list[tuple[Cell, ...]]()
    for mode, *twins in families(fe.spring_model):
        name = pattern_name(modes.patterns[mode]) + " (the torsional mode)" * bool(mode == fe.spring_model.torsional)
        rows.append((float(modes.frequencies[mode]), 1 + len(twins), name, float(100 * modes.rotation_shares[mode])))
    columns = ("Hz", "Modes", "Mesh forces", "Rigid rotation, % of kinetic energy")
    note = "FE, with the teeth in contact at their mean stiffness."
    return Table("modes", "Modes of the ring on its meshes", columns, (".1f", "d", "", ".1f"), tuple(rows), note)


def unstable_table(fe: Vibration, bands: Sequence[Unstable], per_rpm: float) -> Table:
    rows = list[tuple[Cell, ...]]()
    for band in bands:
        speeds = _speeds([float(fe.speed(band.low)), float(fe.speed(band.high))], per_rpm)
        kind, modes = "combination" if band.combination else "one mode", "{:.0f} + {:.0f}".format(*band.frequencies)
        rows.append((*speeds, kind, modes, band.order, 100 * math.expm1(band.growth)))
    columns, formats = _speed_columns(per_rpm)
    assert fe.spring_model
    note = (
        f"Floquet analysis of FE's modes, singly and in pairs, with the teeth in contact: up to order {ZONES} and "
        f"{fe.speed(highest_searched(fe.spring_model)):.0f} rpm. "
        + ("Bands that lie close together shift each other by about their width." if bands else "None is unstable.")
    )
    columns += ("Resonance", "Modes, Hz", "Order", "Growth in a mesh cycle, %")
    return Table("unstable", "Unstable bands of all modes", columns, (*formats, "", "", "d", ".2g"), tuple(rows), note)


def phasing_table(train: Train) -> Table:
    orders, rows = range(1, ZONES + 1), list[tuple[Cell, ...]]()
    for pair in combinations_with_replacement(range(train.planets // 2 + 1), 2):
        fates = ("stays" if survives(pair, order, train.planets, train.ring.teeth) else "cancelled" for order in orders)
        rows.append((" + ".join(map(pattern_name, pair)), *fates))
    columns = ("Modes", *(f"Order {order}" for order in orders))
    note = "For equal, equally spaced planets. Errors of pins and teeth bring cancelled bands back."
    return Table("phasing", "What the planets' phases cancel", columns, ("",) * len(columns), tuple(rows), note)


def ladder_table(ladders: Mapping[str, Mapping[str, Mapping[str, float]]]) -> Table:
    """The quantities on each rung. `ladders` holds them by model and rung."""
    shown = {
        "natural_frequency": "Torsional mode, Hz",
        "pulsation_depth": "Depth, %",
        "first_speed": "First band, rpm",
        "first_width": "Its width, %",
    }
    rows = list[tuple[Cell, ...]]()
    for model, ladder in ladders.items():
        rows += [(model, rung, *(float(values[name]) for name in shown)) for rung, values in ladder.items()]
    columns, formats = ("Model", "Taken from FE", *shown.values()), ("", "", ".1f", ".3g", ".0f", ".3g")
    note = "Each row keeps the changes above it."
    return Table("ladder", "From the formulas to FE", columns, formats, tuple(rows), note)


def _speeds(band: Sequence[float], per_rpm: float) -> tuple[float, ...]:
    return (*band, *(per_rpm * speed for speed in band if per_rpm))


def _speed_columns(per_rpm: float) -> tuple[tuple[str, ...], tuple[str, ...]]:
    count = 4 if per_rpm else 2
    return ("Sun, rpm, from", "to", "Vehicle, km/h, from", "to")[:count], (".0f", ".0f", ".2f", ".2f")[:count]
