"""The script of `views.Painter`. Once its input closes, it draws the surface in its folder, and puts the pixels there.

It calls VTK itself, since PyVista's plotter takes four times as long to load.
"""

import gc
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import vtkmodules.vtkRenderingFreeType
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  these two bring the classes that draw
from vtkmodules import vtkRenderingCore as rendering
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints, vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor

_WIDTH, _HEIGHT = 1260, 900
_FRAME = np.array([(-0.7, -0.72), (0.7, 0.92)])
"""Two corners, where the picture runs from -1 to 1. It leaves room for the colour scale and the peak's label."""
_RAMP = ("ffffcc", "ffeda0", "fed976", "feb24c", "fd8d3c", "fc4e2a", "e31a1c", "bd0026", "800026")
"""Cynthia Brewer's YlOrRd, as in `plain_view`."""
_REHEARSAL = {
    "points": np.eye(3),
    "moved": np.eye(3),
    "triangles": np.array([[0, 1, 2]]),
    "edges": np.array([[0, 1]]),
    "sight": np.ones(3),
    "stress": np.ones(3),
    "peak": np.ones(3),
    "top": 1,
    "title": "stress",
    "label": "peak",
}


def serve(folder: Path) -> None:
    """While there is time, one triangle is drawn: that loads the libraries, and compiles the shaders."""
    scene, window = rendering.vtkRenderer(), rendering.vtkRenderWindow()
    scene.SetBackground(1, 1, 1)
    rendering.vtkLightKit().AddLightsToRenderer(scene)
    window.SetOffScreenRendering(True)
    window.SetMultiSamples(0)  # in software they take most of the time
    window.SetSize(_WIDTH, _HEIGHT)
    window.AddRenderer(scene)
    _pictures(scene, _REHEARSAL)
    sys.stdin.read()
    for name, picture in _pictures(scene, dict(np.load(folder / "surface.npz"))).items():
        np.save(folder / name, picture)


def _pictures(scene: Any, given: Mapping[str, Any]) -> dict[str, np.ndarray]:
    points, triangles = given["points"], given["triangles"]
    body = _actor(points, triangles, _rgb("cfd8e3"), ambient=0.45, diffuse=0.55)
    mesh = _shot(scene, given, [body, _actor(points, given["edges"], _rgb("333333"))])

    ramp, top = rendering.vtkColorTransferFunction(), float(given["top"])
    for level, colour in zip(np.linspace(0, top, len(_RAMP)), _RAMP, strict=True):
        ramp.AddRGBPoint(level, *_rgb(colour))
    deformed = _actor(given["moved"], triangles, (1, 1, 1), ambient=0.35, diffuse=0.55)
    mapper = deformed.GetMapper()
    mapper.GetInput().GetPointData().SetScalars(numpy_to_vtk(given["stress"], deep=True))
    mapper.SetLookupTable(ramp)
    mapper.UseLookupTableScalarRangeOn()
    mapper.InterpolateScalarsBeforeMappingOn()
    stress = _shot(
        scene, given, [deformed, _scale(ramp, str(given["title"])), *_marks(given["peak"], str(given["label"]))]
    )
    return {"view-mesh.png": mesh, "view-stress.png": stress}


def _actor(
    points: np.ndarray, cells: np.ndarray, colour: tuple[float, ...], ambient: float = 1, diffuse: float = 0
) -> Any:
    """Of triangles or of lines."""
    places, rows, data = vtkPoints(), vtkCellArray(), vtkPolyData()
    places.SetData(numpy_to_vtk(points.astype(np.float32), deep=True))
    rows.SetData(cells.shape[1], numpy_to_vtkIdTypeArray(cells.astype(np.int64).ravel(), deep=True))
    data.SetPoints(places)
    (data.SetPolys if cells.shape[1] == 3 else data.SetLines)(rows)
    mapper, actor = rendering.vtkPolyDataMapper(), rendering.vtkActor()
    mapper.SetInputData(data)
    mapper.SetResolveCoincidentTopologyToPolygonOffset()  # lines stay in front of their faces
    mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1, 0)  # also where those slope
    actor.SetMapper(mapper)
    look = actor.GetProperty()
    look.SetColor(*colour)
    look.SetAmbient(ambient)
    look.SetDiffuse(diffuse)
    look.SetBackfaceCulling(bool(np.ptp(points[:, 2])))  # a solid's surface is closed
    return actor


def _scale(ramp: Any, title: str) -> Any:
    bar = vtkScalarBarActor()
    bar.SetLookupTable(ramp)
    bar.SetMaximumNumberOfColors(256)
    bar.SetOrientationToHorizontal()
    bar.SetPosition(0.2, 0.02)
    bar.SetPosition2(0.6, 0.08)
    bar.SetTitle(f"{title}\n")
    bar.SetLabelFormat("%.3g")
    bar.UnconstrainedFontSizeOn()
    for text in (bar.GetTitleTextProperty(), bar.GetLabelTextProperty()):
        _plain(text)
    return bar


def _marks(place: np.ndarray, label: str) -> list[Any]:
    """A dot and its label. They lie on the screen, so that nothing hides them."""
    dot, words = rendering.vtkTextActor(), rendering.vtkTextActor()
    for actor, text, offset in ((dot, "•", 0), (words, f" {label} ", 12)):
        anchor = rendering.vtkCoordinate()
        anchor.SetValue(*place)
        actor.GetPositionCoordinate().SetReferenceCoordinate(anchor)
        actor.SetPosition(offset, offset)
        actor.SetInput(text)
        _plain(actor.GetTextProperty())
    look = dot.GetTextProperty()
    look.SetColor(0, 0, 1)
    look.SetFontSize(44)
    look.SetJustificationToCentered()
    look.SetVerticalJustificationToCentered()
    look.UseTightBoundingBoxOn()
    words.GetTextProperty().SetBackgroundColor(1, 1, 1)
    words.GetTextProperty().SetBackgroundOpacity(1)
    return [dot, words]


def _plain(text: Any) -> None:
    text.SetColor(0, 0, 0)
    text.SetFontSize(20)
    text.BoldOff()
    text.ItalicOff()
    text.ShadowOff()


def _shot(scene: Any, given: Mapping[str, Any], props: list[Any]) -> np.ndarray:
    """(row, column, RGB)"""
    solid, camera, window = bool(np.ptp(given["points"][:, 2])), rendering.vtkCamera(), scene.GetRenderWindow()
    if solid:
        camera.SetPosition(*given["sight"])
        camera.SetViewUp(0, 0, np.sign(given["sight"][2]))
    for prop in props:
        scene.AddViewProp(prop)
    scene.SetActiveCamera(camera)
    scene.ResetCamera()
    _fit(camera, np.vstack([given["points"], given["moved"]]))
    window.Render()
    pixels = vtkUnsignedCharArray()
    if not window.GetPixelData(0, 0, _WIDTH - 1, _HEIGHT - 1, 1, pixels, 0):
        raise RuntimeError("nothing was drawn")
    scene.RemoveAllViewProps()
    return vtk_to_numpy(pixels).reshape(_HEIGHT, _WIDTH, 3)[::-1].copy()


def _fit(camera: Any, points: np.ndarray) -> None:
    """Have the points fill `_FRAME`."""
    matrix = np.reshape(camera.GetCompositeProjectionTransformMatrix(_WIDTH / _HEIGHT, -1, 1).GetData(), (4, 4))
    seen = matrix[:, :3] @ points.T + matrix[:, 3:]
    low, high = (extreme(seen[:2] / seen[3], axis=1) for extreme in (np.min, np.max))
    zoom = 1 / np.max((high - low) / np.ptp(_FRAME, axis=0))
    camera.SetViewAngle(2 * np.degrees(np.arctan(np.tan(np.radians(camera.GetViewAngle() / 2)) / zoom)))
    camera.SetWindowCenter(*(zoom * (low + high) / 2 - np.mean(_FRAME, axis=0)))


def _rgb(colour: str) -> tuple[float, ...]:
    return tuple(byte / 255 for byte in bytes.fromhex(colour))


if __name__ == "__main__":
    gc.disable()  # it lives for one job
    serve(Path(sys.argv[1]))
    os._exit(0)  # the caller waits for the exit, and taking VTK apart is slow
