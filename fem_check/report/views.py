"""The files that show the part: their names, and the two pictures of its mesh and its stress."""

import io
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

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
    """The contents of those `FILES` that could be made, by name, and a message about any that could not."""

    files: dict[str, bytes]
    left_out: str = ""


class Picture(NamedTuple):
    """What the pictures show: a surface as meshed and as deformed, seen from the direction `sight`."""

    points: np.ndarray
    deformed: np.ndarray
    triangles: np.ndarray
    edges: np.ndarray
    sight: np.ndarray
    stress: np.ndarray
    scale_top: float
    scale_title: str
    peak: np.ndarray
    peak_label: str

    @classmethod
    def of(cls, still: Still) -> "Picture":
        """The deformation is magnified to 2% of a part's size, or 0.4% of an assembly's."""
        size = np.linalg.norm(np.ptp(still.points, axis=0))
        largest = np.linalg.norm(still.displacement, axis=1).max()
        factor = float(f"{(0.004 if still.assembly else 0.02) * size / largest:.1g}") if largest else 1.0
        heights = still.points[:, 2]
        above = 2 * still.peak.point[2] >= heights.min() + heights.max()
        return cls(
            points=still.points,
            deformed=still.points + factor * still.displacement,
            triangles=still.triangles,
            edges=still.edges,
            sight=np.array([0.55, -0.75, 1 if above else -1]),  # from the side that has the peak
            stress=still.von_mises,
            scale_top=float(np.percentile(still.von_mises, 99.5)) or 1.0,
            scale_title="von Mises, to no scale" if still.mode else f"von Mises, MPa (deformation x {factor:g})",
            peak=still.peak.point + factor * still.peak.displacement,
            peak_label="peak" if still.mode else f"peak {still.peak.stress:.4g} MPa",
        )


def pictures(still: Still) -> Views:
    """The mesh and the stress as PNG files or, where VTK cannot draw, a plainer picture of the stress alone.

    Without OpenGL, VTK aborts its process rather than raise an error, so it draws in a separate one.
    """
    picture = Picture.of(still)
    with suppress(subprocess.SubprocessError, OSError), tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder, "picture.npz"), **picture._asdict())
        command = [sys.executable, "-P", str(Path(__file__).with_name("painting.py")), folder]
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=TIME_LIMIT, check=True)
        return Views({name: Path(folder, name).read_bytes() for name in CAPTIONS})
    return Views({STRESS: _plain_view(picture)}, _WITHOUT_OPENGL)


def _plain_view(picture: Picture) -> bytes:
    """The stress as a PNG file, drawn without OpenGL: flat triangles, painted from the back to the front."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import Normalize
    from matplotlib.figure import Figure

    from fem_check.report.figures import styled

    points, triangles = picture.deformed, picture.triangles
    near = picture.sight / np.linalg.norm(picture.sight)
    right = np.cross([0, 0, np.sign(near[2])], near) / np.hypot(*near[:2])
    solid = bool(np.ptp(points[:, 2]))
    screen = np.array([right, np.cross(near, right), near]) if solid else np.eye(3)
    corners = (points @ screen.T)[triangles]  # (triangle, corner, right and up and near)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = normals[:, 2] / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
    order = corners[:, :, 2].mean(axis=1).argsort()
    order = order[facing[order] > 0] if solid else order

    scale = ScalarMappable(Normalize(0, picture.scale_top), "YlOrRd")
    light = 0.55 + 0.45 * abs(facing[order, None])
    colours = light * scale.to_rgba(picture.stress[triangles[order]].mean(axis=1))[:, :3]
    with styled():
        figure = Figure(figsize=(9, 6.4))
        axes = figure.add_axes((0.02, 0.13, 0.96, 0.85), aspect="equal")
        axes.add_collection(PolyCollection(corners[order, :, :2], facecolors=colours, linewidths=0, antialiaseds=False))
        x, y, _ = screen @ picture.peak
        axes.plot(x, y, "o", color="blue")
        box = {"facecolor": "white", "linewidth": 0.5}
        axes.annotate(picture.peak_label, (x, y), (8, 8), textcoords="offset points", bbox=box)
        axes.set_axis_off()
        bar = figure.add_axes((0.2, 0.08, 0.6, 0.03))
        figure.colorbar(scale, bar, orientation="horizontal", label=picture.scale_title)
        figure.savefig(buffer := io.BytesIO(), format="png", dpi=140)
    return buffer.getvalue()
