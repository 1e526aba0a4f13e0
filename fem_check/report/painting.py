"""The script of `views.Painter`. Once its input closes, it draws the surface that it finds in its folder."""

import gc
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

_REHEARSAL = {
    "points": np.eye(3),
    "moved": np.eye(3),
    "triangles": np.array([[0, 1, 2]]),
    "edges": np.array([[0, 1]]),
    "sight": np.ones(3),
    "stress": np.ones(3),
    "peak": np.ones(3),
    "top": 1,
    "title": "",
    "label": "peak",
}


def serve(folder: Path) -> None:
    """While there is time, one triangle is drawn: that loads the libraries, and compiles the shaders."""
    import pyvista

    plotter = pyvista.Plotter(off_screen=True, window_size=[1260, 900])
    plotter.suppress_rendering = True  # or each step would draw
    plotter.disable_anti_aliasing()  # in software it takes most of the time
    paint(plotter, _REHEARSAL, None)
    sys.stdin.read()
    paint(plotter, dict(np.load(folder / "surface.npz")), folder)


def paint(plotter: Any, given: Mapping[str, Any], folder: Path | None) -> None:
    from PIL import Image
    from pyvista import PolyData

    points, triangles, sight = given["points"], given["triangles"], given["sight"]

    def save(name: str) -> None:
        if solid := bool(np.ptp(points[:, 2])):
            plotter.view_vector(sight, (0, 0, np.sign(sight[2])))
        else:
            plotter.view_xy()
        plotter.camera.zoom(1.1 if solid else 0.95)
        plotter.suppress_rendering = False
        plotter.render()
        picture = plotter.screenshot()
        plotter.suppress_rendering = True
        plotter.clear_actors()
        if folder:
            Image.fromarray(picture).save(folder / name, compress_level=4)

    plotter.add_mesh(PolyData.from_regular_faces(points, triangles), color="#CFD8E3", ambient=0.45, diffuse=0.55)
    lines = PolyData(points, lines=np.pad(given["edges"], ((0, 0), (1, 0)), constant_values=2))
    plotter.add_mesh(lines, color="#333333", line_width=1)
    save("view-mesh.png")

    bar = {"title": f"{given['title']}\n", "fmt": "%.3g", "position_x": 0.2, "position_y": 0.02, "color": "black"}
    deformed, limits = PolyData.from_regular_faces(given["moved"], triangles), (0, float(given["top"]))
    plotter.add_mesh(
        deformed, scalars=given["stress"], cmap="YlOrRd", clim=limits, scalar_bar_args=bar, ambient=0.35, diffuse=0.55
    )
    marking = {"point_color": "blue", "point_size": 16, "font_size": 20, "shape_color": "white", "text_color": "black"}
    plotter.add_point_labels(given["peak"][None], [str(given["label"])], always_visible=True, **marking)
    save("view-stress.png")


if __name__ == "__main__":
    gc.disable()  # it lives for one job
    serve(Path(sys.argv[1]))
    os._exit(0)  # the caller waits for the exit, and taking VTK apart is slow
