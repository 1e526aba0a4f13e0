"""The files that show the part, and its pictures by VTK.

Without OpenGL, VTK aborts the process rather than raise, so the pictures are made in a process of their own.
"""

import subprocess
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from fem_check.report import background, png
from fem_check.results.scene import Still

DRAWING, SCENE, MESH, STRESS = "drawing.svg", "view-field.bin", "view-mesh.png", "view-stress.png"
CAPTIONS = {
    MESH: "The mesh of the field.",
    STRESS: "Von Mises stress on the deformed part, with its peak. The colour scale leaves out the top 0.5% of nodes.",
}
FILES = (DRAWING, SCENE, *CAPTIONS)
TIME_LIMIT = 120
_WITHOUT_OPENGL = (
    "The picture of the mesh is left out, and that of the stress is plainer: VTK could not draw. "
    "It needs OpenGL (Debian: libosmesa6 or libegl1)."
)


class Views(NamedTuple):
    """Those of `FILES` that there are, and why any is lacking."""

    files: dict[str, bytes]
    left_out: str = ""


class Painter:
    """A process that loads VTK at once, and then waits for one surface to draw."""

    def __enter__(self) -> Self:
        self._held, self._process = ExitStack(), None
        self._folder = Path(self._held.enter_context(tempfile.TemporaryDirectory()))
        script = str(Path(__file__).with_name("painting.py"))
        with suppress(OSError):
            process = background.python(script, str(self._folder), stdout=subprocess.DEVNULL)
            self._process = self._held.enter_context(process)
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def start(self, still: Still) -> Callable[[], Views]:
        """The function that it returns waits for the pictures."""
        moved, factor, top, title = _posed(still)
        peak = still.peak.point + factor * still.peak.displacement
        label = "peak" if still.mode else f"peak {still.peak.stress:.4g} MPa"
        heights = still.points[:, 2]
        above = 2 * still.peak.point[2] >= heights.min() + heights.max()
        sight = np.array([0.55, -0.75, 1 if above else -1])  # from the side that has the peak
        colouring: dict[str, Any] = {
            "stress": still.von_mises,
            "top": top,
            "title": title,
            "peak": peak,
            "label": label,
        }
        np.savez(
            self._folder / "surface",
            points=still.points,
            moved=moved,
            triangles=still.triangles,
            edges=still.edges,
            sight=sight,
            **colouring,
        )
        if self._process and self._process.stdin:
            self._process.stdin.close()

        def finished() -> Views:
            with suppress(subprocess.TimeoutExpired, OSError):
                if self._process and self._process.wait(TIME_LIMIT) == 0:
                    return Views({name: png.encoded(np.load(self._folder / f"{name}.npy")) for name in CAPTIONS})
            from fem_check.report.plain_view import plain_view

            picture = plain_view(sight, moved, still.triangles, still.von_mises, top, title, peak, label)
            return Views({STRESS: picture}, _WITHOUT_OPENGL)

        return finished


def _posed(still: Still) -> tuple[np.ndarray, float, float, str]:
    """The deformed points, the factor on the displacements, and the top and the title of the colour scale."""
    size, largest = np.linalg.norm(np.ptp(still.points, axis=0)), np.linalg.norm(still.displacement, axis=1).max()
    factor = float(f"{(0.004 if still.assembly else 0.02) * size / largest:.1g}") if largest else 1.0
    title = "von Mises, to no scale" if still.mode else f"von Mises, MPa (deformation x {factor:g})"
    return still.points + factor * still.displacement, factor, float(np.percentile(still.von_mises, 99.5)) or 1.0, title
