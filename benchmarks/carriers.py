"""Seeded random carriers, in the proportions of real gearboxes."""

import math
from collections.abc import Iterable

import numpy as np

from analytic.carriers.carrier_range import proportions
from analytic.errors import InputError
from analytic.parts.carriers.bridge import Bridge, RoundBridge, SectorBridge, TrapezoidBridge
from analytic.parts.carriers.carrier import Carrier, Cheek


def random_carrier(seed: int) -> Carrier:
    """Planet count, layout and bridge shape are drawn first; sizes are drawn again until they fit."""
    rng = np.random.default_rng(seed)
    count, shape = int(rng.choice([3, 3, 4, 4, 5, 5, 6, 7, 8])), rng.choice(["sector", "trapezoid", "round"])
    layout = rng.choice(["one side", "both sides", "one cheek"], p=[0.8, 0.08, 0.12])
    pins_in, flush, hub = layout == "one cheek" or rng.random() < 0.35, rng.random() < 0.6, rng.random() < 0.6
    while True:
        a = 10 ** rng.uniform(1.5, 2.8)
        spacing = 2 * a * math.sin(math.pi / count)
        planet = spacing * rng.uniform(0.45, 0.8)
        pin, gap = planet * rng.uniform(0.25, 0.5), planet * rng.uniform(0.4, 1.2)
        outer = 2 * a + planet * rng.uniform(0.55, 1.0)
        thickness, room = planet * rng.uniform(0.12, 0.32), 2 * a - pin
        bore = room * rng.uniform(0.3, 0.6)
        hub_sizes = (min(bore * rng.uniform(1.25, 1.6), 0.9 * room), bore * rng.uniform(0.3, 0.8)) if hub else ()
        try:
            front = Cheek(thickness, bore, *hub_sizes, driven=True)
            back = Cheek(thickness * rng.uniform(0.6, 1), room * rng.uniform(0.4, 0.85), driven=layout == "both sides")
            bridge = _bridge(rng, shape, flush, a, spacing, outer, count)
            rest = () if layout == "one cheek" else (back, bridge)
            face, fillet = gap * rng.uniform(0.85, 0.97), thickness * rng.uniform(0.12, 0.3)
            return Carrier(count, a, planet, face, pin, pins_in, outer, gap, fillet, front, *rest)
        except InputError:
            continue


def _bridge(
    rng: np.random.Generator, shape: str, flush: bool, a: float, spacing: float, outer: float, count: int
) -> Bridge:
    inner = 2 * a * rng.uniform(0.8, 1.1)
    if shape == "round":
        return RoundBridge(spacing * rng.uniform(0.15, 0.35), 2 * a * rng.uniform(0.95, 1.2))
    end = None if flush else outer * rng.uniform(0.88, 0.96)
    if (end or outer) - inner < 0.2 * spacing:
        raise InputError("bridges", "too shallow to be realistic")
    if shape == "sector":
        return SectorBridge(inner, 360 / count * rng.uniform(0.15, 0.45), end)
    width = spacing * rng.uniform(0.25, 0.7)
    return TrapezoidBridge(inner, width * rng.uniform(0.3, 0.8), width, end)


def envelope(carriers: Iterable[Carrier]) -> dict[str, tuple[float, float]]:
    """The least and the largest of each of the `proportions`, rounded outward to hundredths."""
    values: dict[str, list[float]] = {}
    for carrier in carriers:
        for name, value in proportions(carrier).items():
            values.setdefault(name, []).append(100 * value)
    return {name: (math.floor(min(found)) / 100, math.ceil(max(found)) / 100) for name, found in sorted(values.items())}
