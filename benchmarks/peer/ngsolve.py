"""NGSolve's side of `peers`, with Netgen's meshes and its own orders. It uses nothing of fem-check's."""

import math
import os
import time
from itertools import pairwise, product
from typing import Any, NamedTuple

import ngsolve as ng
import numpy as np
from netgen import meshing, occ

ng.SetNumThreads(os.cpu_count() or 1)


class Answer(NamedTuple):
    displacement: Any
    stress: Any
    find: Any
    """Places in the mesh, from x, y and z."""
    meshed: float
    """The clock's reading once the mesh was made."""


class Prisms:
    """A curved 2D mesh, extruded between `stations`. Netgen's own extrusion of a solid takes 15 s more."""

    def __init__(self, section: Any, stations: np.ndarray, order: int) -> None:
        self.section, self.stations, self.straight = section, stations, ng.Mesh(section.ngmesh.Copy())
        corners, triangles = (
            section.ngmesh.Coordinates(),
            np.array([[v.nr for v in e.vertices] for e in section.Elements()]),
        )
        made = meshing.Mesh(dim=3)
        made.AddPoints(np.array([(x, y, z) for z in stations for x, y in corners]))
        lower = triangles + len(corners) * np.arange(len(stations) - 1)[:, None, None]
        cells = np.concatenate([lower, lower + len(corners)], axis=2).reshape(-1, 6)
        made.AddElements(dim=3, index=made.AddRegion("ring", 3), data=cells.astype(np.int32), base=0)
        self.mesh = ng.Mesh(made)
        assert [v.nr for v in self.mesh[ng.ElementId(ng.VOL, 0)].vertices] == cells[0].tolist()

        section.Curve(order)
        curved, carried = (ng.GridFunction(ng.VectorH1(flat, order=order)) for flat in (section, self.straight))
        curved.Set((ng.x, ng.y), dual=True)
        carried.vec.FV().NumPy()[:] = curved.vec.FV().NumPy()
        self._bulge = ng.GridFunction(ng.VectorH1(self.mesh, order=order))
        self._bulge.Set((carried[0] - ng.x, carried[1] - ng.y, 0))
        self.mesh.SetDeformation(self._bulge)

    def __call__(self, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        """As a mesh finds points, which it does not do once it is deformed."""
        flat = self.section(x, y)
        found = np.repeat(self.mesh.MapToAllElements(ng.IntegrationRule([(0, 0, 0)], [0]), ng.VOL)[:1], len(x))
        layer = np.clip(np.searchsorted(self.stations, z) - 1, 0, len(self.stations) - 2)
        found["x"], found["y"], found["z"] = (
            flat["x"],
            flat["y"],
            (z - self.stations[layer]) / np.diff(self.stations)[layer],
        )
        found["nr"] = np.where(flat["nr"] < 0, -1, flat["nr"] + layer * self.section.ne)
        return found


def _ring_section(part: dict[str, Any], fine: float, coarse: float, grading: float) -> Any:
    """Cells are `fine` fillet radii long in the critical tooth spaces, and `coarse` in the others."""
    pitch, edges = 2 * math.pi / part["teeth"], []

    def at(place: complex, tooth: int, side: int) -> Any:
        place = (place if side > 0 else place.conjugate()) * np.exp(1j * (part["first"] + tooth * pitch))
        return occ.Pnt(place.real, place.imag, 0)

    flank, (foot, middle, top) = part["flank"], part["fillet"]
    bottom = abs(foot) * np.exp(0.5j * pitch)
    for tooth in range(part["teeth"]):  # the space after it: down its flank, over the land, and up the next
        after = tooth + 1
        space = [
            occ.SplineInterpolation([at(place, tooth, 1) for place in flank]),
            occ.ArcOfCircle(*(at(place, tooth, 1) for place in (top, middle, foot))),
            occ.ArcOfCircle(at(foot, tooth, 1), at(bottom, tooth, 1), at(foot, after, -1)),
            occ.ArcOfCircle(*(at(place, after, -1) for place in (foot, middle, top))),
            occ.SplineInterpolation([at(place, after, -1) for place in flank[::-1]]),
            occ.ArcOfCircle(at(flank[0], after, -1), at(abs(flank[0]) + 0j, after, 1), at(flank[0], after, 1)),
        ]
        edges += space
    outside = occ.Face(occ.Wire([occ.Circle(occ.Pnt(0, 0, 0), occ.Z, part["outer"])]))
    sizes = meshing.MeshingParameters(
        maxh=part["outer"] * pitch, grading=grading, curvaturesafety=0.5, segmentsperedge=0.1
    )
    for tooth, side in product(range(part["teeth"]), (1, -1)):
        critical = (tooth if side > 0 else tooth - 1) % part["teeth"] in part["critical"]
        for place, share in ((foot, 1), (top, 2)):
            point = at(place, tooth, side)
            sizes.RestrictH(point.x, point.y, 0, part["radius"] * (share * fine if critical else coarse))
    return ng.Mesh(occ.OCCGeometry(outside - occ.Face(occ.Wire(edges)), dim=2).GenerateMesh(sizes))


def ring(part: dict[str, Any], order: int, sizes: tuple[float, float, float], cells: int, solver: str) -> Answer:
    """In `cells` layers of prisms. `sizes` are those of `_ring_section`."""
    with ng.TaskManager():
        prisms = Prisms(_ring_section(part, *sizes), np.array(part["stations"][cells], float), order)
    meshed, space = time.time(), ng.VectorH1(prisms.mesh, order=order)
    loads, (nodes, weights) = ng.GridFunction(space).vec, np.polynomial.legendre.leggauss(order)
    scalar, values = space.components[0], loads.FV().NumPy().reshape(3, -1)
    for (x, y), force, (start, end) in part["loads"]:
        for low, high in pairwise(np.unique(np.clip(prisms.stations, start, end))):
            found = prisms(np.full(order, x), np.full(order, y), low + (high - low) * (nodes + 1) / 2)
            element = ng.ElementId(ng.VOL, int(found["nr"][0]))
            shapes = np.array([np.array(scalar.GetFE(element).CalcShape(at["x"], at["y"], at["z"])) for at in found])
            values[:2, list(scalar.GetDofNrs(element))] += (
                np.outer(force, weights @ shapes) * (high - low) / (2 * (end - start))
            )
    return Answer(*_solved(space, part, loads, solver, weak_spring=1e-13), prisms, meshed)


def carrier(part: dict[str, Any], order: int, sizes: tuple[float, float, float], solver: str) -> Answer:
    """`sizes` are that of the tetrahedra and of those in the corner of the hub, in mm, and their grading."""
    size, at_hub, grading = sizes
    solid = occ.OCCGeometry(part["solid"]).shape.UnifySameDomain()
    count, distance, radius = len(part["loads"]), part["distance"], part["pin"] / 2
    pins = [distance * np.exp(2j * math.pi * index / count) for index in range(count)]
    for face in solid.faces:
        corners = np.array([(complex(v.p.x, v.p.y), v.p.z) for v in face.vertices])
        face.name = "support" if np.allclose(corners[:, 1], part["support"]) else "free"
        for index, pin in enumerate(pins):
            if np.allclose(abs(corners[:, 0] - pin), radius) and np.ptp(corners[:, 1].real):
                face.name = f"bore{index}{'back' if face.center.z > 0 else 'front'}"
    for edge in solid.edges:
        if np.allclose([(math.hypot(v.p.x, v.p.y), v.p.z) for v in edge.vertices], part["hub corner"]):
            edge.maxh = at_hub
    with ng.TaskManager():
        mesh = ng.Mesh(
            occ.OCCGeometry(solid).GenerateMesh(
                maxh=size, grading=grading, curvaturesafety=0.7, segmentsperedge=0.2, closeedgefac=0
            )
        )
        mesh.Curve(order)
    meshed, space = time.time(), ng.VectorH1(mesh, order=order, dirichlet="support")
    form, normal = ng.LinearForm(space), ng.specialcf.normal(3)
    for index, (pin, load) in enumerate(zip(pins, part["loads"], strict=True)):
        ahead = ng.CF((-pin.imag / distance, pin.real / distance, 0))
        pressure, bores = (
            normal * ng.IfPos(normal * ahead, 0, normal * ahead),
            [f"bore{index}front", f"bore{index}back"],
        )
        resultants = [
            [ng.Integrate(pressure * ahead * arm, mesh.Boundaries(bore), order=8) for bore in bores]
            for arm in (1, ng.z)
        ]
        for bore, share in zip(bores, np.linalg.solve(resultants, [load, load * part["gap"] / 2]), strict=True):
            form += float(share) * pressure * space.TestFunction() * ng.ds(bore, bonus_intorder=4)
    return Answer(*_solved(space, part, form.Assemble().vec, solver), mesh, meshed)


def _solved(space: Any, part: dict[str, Any], loads: Any, solver: str, weak_spring: float = 0.0) -> tuple[Any, Any]:
    """With the inner unknowns of each cell condensed. A `weak_spring` holds a floating body."""
    shear, lame = part["shear"], part["lame"]

    def stress(strain: Any) -> Any:
        return 2 * shear * strain + lame * ng.Trace(strain) * ng.Id(3)

    (u, v), solution = space.TnT(), ng.GridFunction(space)
    energy = ng.InnerProduct(stress(ng.Sym(ng.Grad(u))), ng.Sym(ng.Grad(v)))
    with ng.TaskManager():
        form = ng.BilinearForm(space, symmetric=True, symmetric_storage=solver != "bddc", condense=True)
        form += (energy + weak_spring * shear * u * v if weak_spring else energy).Compile() * ng.dx
        preconditioner = ng.Preconditioner(form, "bddc", inverse="sparsecholesky") if solver == "bddc" else None
        form.Assemble()
        loads.data += form.harmonic_extension_trans * loads
        if preconditioner:
            inverse = ng.solvers.CGSolver(form.mat, preconditioner.mat, tol=1e-4, maxiter=2000)
        else:
            inverse = form.mat.Inverse(space.FreeDofs(True), inverse=solver)
        solution.vec.data = inverse * loads
        solution.vec.data += form.harmonic_extension * solution.vec
        solution.vec.data += form.inner_solve * loads
    return solution, stress(ng.Sym(ng.Grad(solution)))
