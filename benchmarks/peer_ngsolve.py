"""NGSolve's side of `peers`, with Netgen's meshes and its own orders. It uses nothing of fem-check's.

Each function gives the displacements and their stresses, and the clock's reading once the mesh was made.
"""

import math
import os
import time
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import meshing, occ

ng.SetNumThreads(os.cpu_count() or 1)


def ring(part: dict[str, Any], order: int, fine: float, cells: int, solver: str) -> tuple[Any, Any, float]:
    """Prisms in `cells` graded layers. The `critical` tooth spaces have cells of `fine` fillet radii; others are coarse."""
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
    solid = (outside - occ.Face(occ.Wire(edges))).Extrude(part["width"])
    solid.faces.Min(occ.Z).Identify(solid.faces.Max(occ.Z), "axis", occ.IdentificationType.CLOSESURFACES)
    sizes = meshing.MeshingParameters(
        maxh=part["outer"] * pitch, grading=0.9, curvaturesafety=0.5, segmentsperedge=0.1, closeedgefac=0
    )
    for tooth in part["critical"]:
        for owner, side in ((tooth, 1), (tooth + 1, -1)):
            for place, share in ((foot, 1), (top, 2)):
                point = at(place, owner, side)
                for z in (0, part["width"]):
                    sizes.RestrictH(point.x, point.y, z, share * fine * part["radius"])
    with ng.TaskManager():
        made = occ.OCCGeometry(solid).GenerateMesh(sizes)
        made.ZRefine("axis", [z / part["width"] for z in part["stations"][cells][1:-1]])
        mesh = ng.Mesh(made)
        mesh.Curve(order)
    meshed, space = time.time(), ng.VectorH1(mesh, order=order)
    loads = ng.GridFunction(space).vec
    scalar, values = space.components[0], loads.FV().NumPy().reshape(3, -1)
    nodes, weights = np.polynomial.legendre.leggauss(order)
    for (x, y), force, (start, end) in part["loads"]:
        ends = np.unique(np.clip(part["stations"][cells], start, end))
        for low, high in zip(ends[:-1], ends[1:], strict=True):
            for z, share in zip(
                low + (high - low) * (nodes + 1) / 2, weights * (high - low) / (2 * (end - start)), strict=True
            ):
                found = mesh(x, y, z)
                element = ng.ElementId(ng.VOL, found.nr)
                shapes = np.array(scalar.GetFE(element).CalcShape(*found.pnt))
                values[:2, list(scalar.GetDofNrs(element))] += share * np.outer(force, shapes)
    return *_solved(space, part, loads, solver, tether=1e-13), meshed


def carrier(part: dict[str, Any], order: int, size: float, at_hub: float, solver: str) -> tuple[Any, Any, float]:
    """Tetrahedra of `size` mm, and of `at_hub` mm in the corner of the hub."""
    half = occ.OCCGeometry(part["half"]).shape
    count, distance, radius = len(part["loads"]), part["distance"], part["pin"] / 2
    sector = half + half.Mirror(occ.Axes((0, 0, 0), occ.Y, occ.X))
    axis = occ.Axis((0, 0, 0), occ.Z)
    solid = occ.Fuse([sector.Rotate(axis, 360 * (index + 0.5) / count) for index in range(count)]).UnifySameDomain()
    pins = [distance * np.exp(2j * math.pi * index / count) for index in range(count)]
    for face in solid.faces:
        corners = np.array([(complex(own.p.x, own.p.y), own.p.z) for own in face.vertices])
        face.name = "support" if np.allclose(corners[:, 1], part["support"]) else "free"
        for index, pin in enumerate(pins):
            if np.allclose(abs(corners[:, 0] - pin), radius) and np.ptp(corners[:, 1].real):
                face.name = f"bore{index}{'back' if face.center.z > 0 else 'front'}"
    for edge in solid.edges:
        if np.allclose([(math.hypot(own.p.x, own.p.y), own.p.z) for own in edge.vertices], part["hub corner"]):
            edge.maxh = at_hub
    with ng.TaskManager():
        mesh = ng.Mesh(
            occ.OCCGeometry(solid).GenerateMesh(
                maxh=size, grading=0.9, curvaturesafety=0.7, segmentsperedge=0.2, closeedgefac=0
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
    return *_solved(space, part, form.Assemble().vec, solver), meshed


def _solved(space: Any, part: dict[str, Any], loads: Any, solver: str, tether: float = 0.0) -> tuple[Any, Any]:
    """With the inner unknowns of each cell condensed. A `tether` holds a floating body."""
    shear, lame = part["shear"], part["lame"]

    def stress(strain: Any) -> Any:
        return 2 * shear * strain + lame * ng.Trace(strain) * ng.Id(3)

    (u, v), solution = space.TnT(), ng.GridFunction(space)
    energy = ng.InnerProduct(stress(ng.Sym(ng.Grad(u))), ng.Sym(ng.Grad(v)))
    with ng.TaskManager():
        form = ng.BilinearForm(space, symmetric=True, symmetric_storage=solver != "bddc", condense=True)
        form += (energy + tether * shear * u * v if tether else energy).Compile() * ng.dx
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
