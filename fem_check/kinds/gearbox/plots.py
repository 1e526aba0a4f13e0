"""The plots of a gearbox."""

from collections.abc import Mapping

import numpy as np

from analytic.parts.stages.gearbox import Gearbox
from analytic.teeth.face_load import FaceLoad
from fem_check.fe.contact.condensed_body import SPIN
from fem_check.kinds.gearbox.summary import Cycle
from fem_check.models.gearbox.model import MESHES
from fem_check.models.gearbox.modes import StageModes
from fem_check.results.records import Curve, Panel, Plot, curve, shading
from fem_check.results.sampling import periodic_weights

_PLACES, _MODES_DRAWN = 60, 9


def over_the_cycle(cycle: Cycle) -> Plot:
    phases, x = np.append(cycle.phases, cycle.phases[0] + 1) - cycle.phases[0], "Share of a mesh cycle"
    closed, shares = np.arange(len(phases)) % len(cycle.phases), np.array([at.shares for at in cycle.rolled.readings])
    loads = [curve(f"planet {n}", phases, of_planet[closed]) for n, of_planet in enumerate(shares.T, 1)]
    error = curve("FE", phases, (cycle.travel - periodic_weights(cycle.phases) @ cycle.travel)[closed], "fe")
    panels = Panel(x, "Load over the mean, by FE", tuple(loads)), Panel(x, "Transmission error, µm", (error,))
    return Plot("cycle", "Over one mesh cycle", panels, note="A positive transmission error is more wind-up.")


def across_the_face(cycle: Cycle, slices: Mapping[str, FaceLoad]) -> Plot:
    panels, heights = [], cycle.spans.mean(axis=1)
    for mesh in MESHES:
        loads = cycle.line_loads(mesh)
        worst = int(loads.max(axis=1).argmax())
        mean = np.average(loads[worst], weights=np.diff(cycle.spans)[:, 0])
        formula = slices[mesh].line_loads * cycle.box.face_width / cycle.box.force
        curves = curve("FE", heights, loads[worst] / mean, "fe"), curve("slices", slices[mesh].positions, formula)
        title = f"The {mesh}'s mesh with planet {worst + 1}"
        panels.append(Panel("Distance from the front face, mm", "Line load over its mean", curves, title))
    return Plot("face-load", "Load across the face, as a mean over the cycle", tuple(panels), columns=2)


def contact_patterns(cycle: Cycle) -> Plot:
    panels = []
    for mesh, pair in cycle.box.train.meshes.items():
        planet, (start, end) = cycle.rolled.peaks[f"{mesh}_hertz_pressure"].planet, pair.path
        readings = [reading.pressures[mesh][planet] for reading in cycle.rolled.readings]
        slices, places, peaks = (np.concatenate(part) for part in zip(*readings, strict=True))
        shares, order = np.linspace(0, 1, _PLACES), np.argsort(places)
        on_path = order[(places[order] > start - 1e-6 * end) & (places[order] < end + 1e-6 * end)]
        slices, places, peaks = slices[on_path], (places[on_path] - start) / (end - start), peaks[on_path]
        in_slices = (slices == number for number in range(len(cycle.spans)))
        columns = [np.interp(shares, places[rows], peaks[rows]) if rows.any() else 0 * shares for rows in in_slices]
        pattern = shading("Pressure, MPa", cycle.spans.mean(axis=1), shares, np.transpose(columns))
        y = f"Share of the path, up the {pair.names[0]}"
        panels.append(
            Panel("Distance from the front face, mm", y, (), f"{mesh.title()}, planet {planet + 1}", shading=pattern)
        )
    note = "Hertz's peak under the solved line load, as each point of the flank passes through the mesh."
    return Plot("contact-pattern", "Contact patterns", tuple(panels), columns=2, note=note)


def sampled(factors: np.ndarray) -> Plot:
    levels = np.linspace(0, 1, 101)
    line = curve("FE", np.quantile(factors, levels), 100 * levels, "fe")
    panel = Panel("Load factor", "Stages at or below it, %", (line,))
    return Plot("tolerances", f"Load factor of {len(factors)} stages drawn from the tolerances", (panel,))


def mode_shapes(box: Gearbox, modes: StageModes) -> Plot:
    """The lowest modes seen along the axis. Of a double mode, only the first is drawn."""
    panels = []
    for mode in modes.distinct(modes.rim.shape[1])[:_MODES_DRAWN]:
        axial = f", {modes.axial[mode]:.0%} axial" * bool(modes.axial[mode] > 0.1)
        title = f"{mode + 1}: {modes.frequencies[mode]:.0f} Hz, {modes.classes[mode]}{axial}"
        panels.append(Panel("", "", tuple(_mode_shape(box, modes, mode)), title, drawing=True))
    note = "Sun and planets by their mean motion, with a spoke that shows their turn; the ring by its rim's radial one."
    return Plot("modes", "Mode shapes, seen along the axis", tuple(panels), columns=3, note=note)


def _mode_shape(box: Gearbox, modes: StageModes, mode: int) -> list[Curve]:
    train, circle = box.train, np.exp(1j * np.linspace(0, 2 * np.pi, 49))
    gears = {"sun": (0.0, 1.0 + 0j, train.sun.base_radius)}  # centre distance, direction of its own x axis, radius
    for number, angle in enumerate(box.pin_angles, 1):
        gears[f"planet {number}"] = (train.centre_distance, np.exp(1j * angle), train.planet.base_radius)
    moves = {name: (complex(*modes.motions[name][:2, mode]), modes.motions[name][SPIN, mode]) for name in gears}
    rim = np.append(modes.rim[:, mode], modes.rim[0, mode])
    largest = max(
        np.abs(rim).max(), *(max(abs(shift), abs(turn) * gears[name][2]) for name, (shift, turn) in moves.items())
    )
    scale = 0.25 * train.planet.base_radius / largest * np.sqrt(1 - min(modes.axial[mode], 1))
    around, radius = np.exp(2j * np.pi * np.arange(len(rim)) / box.ring.teeth), box.ring.rim.mean_radius
    at_rest, moved = [radius * around], [(radius + scale * rim) * around]
    for name, (distance, direction, size) in gears.items():
        outline, (shift, turn) = size * np.append(0, circle), moves[name]
        at_rest.append(direction * (distance + outline))
        moved.append(direction * (distance + scale * shift + outline * np.exp(1j * scale * turn)))
    outlines = [curve("at rest", z.real, z.imag) for z in at_rest]
    return outlines + [curve("FE", z.real, z.imag, "fe") for z in moved]
