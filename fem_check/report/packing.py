"""The fields of the page's 3D view, in few bytes. `templates/scene.js` unpacks them.

The bytes are compressed with zlib. They hold the length of a JSON header in four bytes, that header, and the arrays
that it points to. An array holds whole multiples of its `step`, each as its difference from the one before, with the
sign in the lowest bit. All lowest bytes come first, then the next. Copies of a node follow each other, since their
values are alike.
"""

import json
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from fem_check.results.scene import Show, State, Surface

MOST_BYTES = 2_400_000
_PLACE_STEPS, _DISPLACEMENT_STEPS, _STRESS_STEPS = 20_000, 1000, 2000
"""The number of steps into which the largest value of each sort is divided."""


class _Arrays:
    def __init__(self) -> None:
        self.content = bytearray()

    def add(self, values: np.ndarray, step: float) -> dict[str, Any]:
        whole = np.rint(values.ravel() / (step or 1)).astype(np.int32)
        differences = np.diff(whole, prepend=np.int32(0))
        unsigned = ((differences << 1) ^ (differences >> 31)).astype("<u4")
        width = max(1, (int(unsigned.max(initial=0)).bit_length() + 7) // 8)
        entry = {"at": len(self.content), "count": len(whole), "width": width, "step": step}
        self.content += unsigned.view(np.uint8).reshape(-1, 4).T[:width].tobytes()
        return entry


def packed(shows: Sequence[Show]) -> bytes:
    arrays = _Arrays()
    header = json.dumps([_show(show, arrays) for show in shows]).encode()
    return zlib.compress(len(header).to_bytes(4, "little") + header + arrays.content, 4)


def _show(show: Show, arrays: _Arrays) -> dict[str, Any]:
    states = [state for frame in show.frames for state in frame]
    motion = max(float(np.abs(state.displacement).max(initial=0)) for state in states) / _DISPLACEMENT_STEPS
    stress = max(float(state.von_mises.max(initial=0)) for state in states) / _STRESS_STEPS

    def surface_entry(surface: Surface) -> dict[str, Any]:
        return {
            "name": surface.name,
            "copies": surface.copies,
            "optional": surface.optional,
            "points": arrays.add(surface.points.T, float(np.abs(surface.points).max(initial=0)) / _PLACE_STEPS),
            "triangles": arrays.add(surface.triangles.T, 1),
        }

    def state_entry(state: State) -> dict[str, Any]:
        peak = state.peak
        return {
            "angle": float(state.angle),
            "origin": list(map(float, state.origin)),
            "displacement": arrays.add(state.displacement.T, motion),
            "mises": arrays.add(state.von_mises.T, stress),
            "principal": arrays.add(state.principal.T, stress),
            "peak": {"stress": peak.stress, "point": peak.point.tolist(), "displacement": peak.displacement.tolist()},
        }

    frames = [list(map(state_entry, frame)) for frame in show.frames]
    return {"name": show.name, "mode": show.mode, "surfaces": list(map(surface_entry, show.surfaces)), "frames": frames}
