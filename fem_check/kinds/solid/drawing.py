"""The drawing of a user's mesh, with its probes."""

from collections.abc import Sequence

from fem_check.drawings.meshed import MOST_MARKS, mesh_drawing
from fem_check.kinds.solid.study import SolidStudy
from fem_check.results.drawing import Drawing
from meshes.mesh import Mesh


def drawing(study: SolidStudy) -> Drawing:
    model = study.export("", 1.0)
    mesh = model if isinstance(model, Mesh) else model.body.mesh
    regions = {name.lower(): name for name in mesh.regions}
    probes: dict[str, list[Sequence[float]]] = {}
    for probe in study.case.probe:
        if probe.at:
            probes[probe.name] = [[*probe.at, 0, 0][: mesh.dim]]
        elif (region := regions.get((probe.on or "").lower())) and len(nodes := mesh.nodes(region)):
            probes[f"{probe.name}, over {probe.on}"] = [mesh.points[nodes].mean(axis=0)]
    return mesh_drawing(model, dict(list(probes.items())[:MOST_MARKS]))
