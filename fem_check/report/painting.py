"""A script that draws a part's mesh and stress with PyVista. `views.pictures` runs it in a separate process.

Its argument is a folder. It reads the fields of a `views.Picture` from picture.npz there, and writes two PNG files.
"""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyvista

_WIDTH, _HEIGHT = 1260, 900
_FRAME = np.array([(-0.7, -0.72), (0.7, 0.92)])
"""Two corners, where the picture runs from -1 to 1. It leaves room for the colour scale and the peak's label."""
_COLOUR_SCALE = {
    "position_x": 0.2,
    "position_y": 0.02,
    "width": 0.6,
    "height": 0.08,
    "fmt": "%.3g",
    "color": "black",
    "title_font_size": 20,
    "label_font_size": 20,
}


def paint(picture: Mapping[str, Any], folder: Path) -> None:
    points, deformed, triangles, edges = (picture[name] for name in ("points", "deformed", "triangles", "edges"))
    solid = bool(np.ptp(points[:, 2]))
    surface = {"diffuse": 0.55, "culling": "back" if solid else False}  # a solid's surface is closed
    plotter = pyvista.Plotter(off_screen=True, window_size=[_WIDTH, _HEIGHT], theme=pyvista.themes.DocumentTheme())
    plotter.disable_anti_aliasing()  # without a graphics card it takes most of the time

    body = plotter.add_mesh(pyvista.PolyData.from_regular_faces(points, triangles), "#cfd8e3", ambient=0.45, **surface)
    body.mapper.SetResolveCoincidentTopologyToPolygonOffset()  # lines stay in front of their faces
    body.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1, 0)  # also where those slope
    lines = pyvista.PolyData(points, lines=np.insert(edges, 0, 2, axis=1))
    wires = plotter.add_mesh(lines, "#333333", lighting=False)
    sight = picture["sight"]
    plotter.view_vector(*((sight, (0, 0, np.sign(sight[2]))) if solid else ((0, 0, 1), (0, 1, 0))))
    _fill_frame(plotter.camera, np.vstack([points, deformed]))
    plotter.screenshot(folder / "view-mesh.png")

    plotter.remove_actor([body, wires], render=False)
    plotter.add_mesh(
        pyvista.PolyData.from_regular_faces(deformed, triangles),
        scalars=picture["stress"],
        cmap="YlOrRd",
        clim=(0, float(picture["scale_top"])),
        scalar_bar_args={"title": f"{picture['scale_title']}\n", **_COLOUR_SCALE},
        ambient=0.35,
        reset_camera=False,
        render=False,
        **surface,
    )
    _mark_peak(plotter, picture["peak"], str(picture["peak_label"]))
    plotter.renderer.reset_camera_clipping_range()
    plotter.render()
    plotter.screenshot(folder / "view-stress.png")


def _fill_frame(camera: Any, points: np.ndarray) -> None:
    """Zoom and shift the camera until the points fill `_FRAME`. PyVista would fit their far larger bounding sphere."""
    matrix = pyvista.array_from_vtkmatrix(camera.GetCompositeProjectionTransformMatrix(_WIDTH / _HEIGHT, -1, 1))
    projected = matrix[:, :3] @ points.T + matrix[:, 3:]
    low, high = (extreme(projected[:2] / projected[3], axis=1) for extreme in (np.min, np.max))
    zoom = 1 / np.max((high - low) / np.ptp(_FRAME, axis=0))
    camera.view_angle = 2 * np.degrees(np.arctan(np.tan(np.radians(camera.view_angle / 2)) / zoom))
    camera.SetWindowCenter(*(zoom * (low + high) / 2 - np.mean(_FRAME, axis=0)))


def _mark_peak(plotter: Any, point: np.ndarray, text: str) -> None:
    """A dot and its label. Both are text on the screen, so that the part cannot hide them."""
    dot, label = pyvista.Label("•", point, size=44), pyvista.Text(f" {text} ", position=(12, 12))
    dot.prop.color, label.prop.color = "blue", "black"
    dot.prop.justification_horizontal = dot.prop.justification_vertical = "center"
    dot.prop.UseTightBoundingBoxOn()
    label.prop.background_color, label.prop.background_opacity = "white", 1
    label.prop.font_size = 20
    label.GetPositionCoordinate().SetReferenceCoordinate(dot.GetPositionCoordinate())
    for actor in (label, dot):
        plotter.add_actor(actor, reset_camera=False, render=False)


if __name__ == "__main__":
    paint(dict(np.load(Path(sys.argv[1], "picture.npz"))), Path(sys.argv[1]))
