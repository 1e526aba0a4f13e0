"""Jobs that tests run in other processes, which must be able to import them."""

import os
import time


def crash(gmsh):
    os._exit(11)


def hang(gmsh):
    time.sleep(60)


def fail(gmsh):
    gmsh.model.occ.addLine(1, 2)


def write_tube(gmsh, path):
    """Radii 10 and 20, length 15."""
    occ = gmsh.model.occ
    occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, 15, 20))], [(3, occ.addCylinder(0, 0, 0, 0, 0, 15, 10))])
    occ.synchronize()
    gmsh.write(path)


def write_bar(gmsh, path, dim, order, recombine, version=4.1, binary=0, flipped=False):
    """4 by 1 by 2, with the groups `left`, `right` and two that both hold the body."""
    geo, ends = gmsh.model.geo, [(0, 0), (4, 0), (4, 1), (0, 1)]
    points = [geo.addPoint(x, y, 0, 0.7) for x, y in (ends[::-1] if flipped else ends)]
    surface = geo.addPlaneSurface([geo.addCurveLoop([geo.addLine(points[i - 1], points[i]) for i in range(4)])])
    if recombine:
        geo.mesh.setRecombine(2, surface)
    if dim == 3:
        geo.extrude([(2, surface)], 0, 0, 2, numElements=[2], recombine=recombine)
    geo.synchronize()
    for name, x in (("left", 0), ("right", 4)):
        found = gmsh.model.getEntitiesInBoundingBox(x - 0.1, -1, -1, x + 0.1, 3, 3, dim - 1)
        gmsh.model.addPhysicalGroup(dim - 1, [tag for _, tag in found], name=name)
    for name in ("bar", "steel"):
        gmsh.model.addPhysicalGroup(dim, [1], name=name)
    options = {"ElementOrder": order, "SecondOrderIncomplete": 1, "MshFileVersion": version, "Binary": binary}
    for option, value in (options | {"SaveGroupsOfNodes": 1}).items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(dim)
    gmsh.write(path)


def die_on(number, fatal):
    """For a sweep's worker."""
    return os._exit(9) if number == fatal else number
