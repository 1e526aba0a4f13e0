"""One sector of a carrier in curved tetrahedra, from the first pin's centre plane to the second's.

Gmsh meshes the half from a bridge's centre plane to a pin's; the other half is its mirror image.
Regions: `support`, `fillet` (edges, where the radius is 0), and on each cut's half pin `seat_start` and
`seat_end`, which are the bores if the pins are out.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from analytic.parts.carriers.bridge import Bridge, RoundBridge, SectorBridge
from analytic.parts.carriers.carrier import Carrier
from meshes import gmsh_process
from meshes.generate.outline import polar
from meshes.gmsh_model import generate, set_size
from meshes.gmsh_process import Gmsh
from meshes.mesh import Mesh
from meshes.transform import Sector, mirror

Shapes = list[tuple[int, int]]
_SIDES = {"cut": ("cut_end", "cut_start"), "seat": ("seat_end", "seat_start")}
_MESH_ADAPT = 1
_LONGEST = 1.7
"""The longest edge of a sound face, over the requested size."""
_COARSER = 1.45
"""The size of cells of high order, over that of quadratic ones. Larger ones fold, and lose the bores' shape."""


def carrier_sector(carrier: Carrier, density: float, order: int | None = None) -> Sector:
    """A carrier's sector; with an `order`, on the coarser mesh that all orders share."""
    half = gmsh_process.run(_mesh_half, carrier, density, order)
    return Sector(mirror(half, "seam", _SIDES), carrier.planets).turned(math.pi / carrier.planets)


def _mesh_half(gmsh: Gmsh, carrier: Carrier, density: float, order: int | None) -> Mesh:
    build_half(gmsh, carrier)
    faces = _name_faces(gmsh, carrier)
    for name, tags in faces.items():
        gmsh.model.addPhysicalGroup(2, tags, name=name)

    field = gmsh.model.mesh.field
    distance = field.add("Distance")
    if carrier.fillet_radius:
        field.setNumbers(distance, "SurfacesList", faces["fillet"])
    else:
        corners = _sharp_roots(gmsh, carrier)
        gmsh.model.addPhysicalGroup(1, corners, name="fillet")
        field.setNumbers(distance, "CurvesList", corners)
    field.setNumber(distance, "Sampling", 60)
    sizes = f"{0.85 * root_cell(carrier):.9f} + F{distance}, {_size_limits(carrier)}"
    if order is None:
        set_size(gmsh, f"Min({sizes}) / {density:.9f}")
    else:
        set_size(gmsh, f"Min({_COARSER} * Min({sizes}){_at_hubs(carrier)}) / {density:.9f}")
    # No order mends a surface on which a folded cell was straightened, so few must fold.
    gmsh.option.setNumber("Mesh.MinimumCircleNodes", round((6 if order is None else 12) * density))
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
    return generate(gmsh, 3) if order is None else _generate_coarse(gmsh, carrier, density, order)


def _generate_coarse(gmsh: Gmsh, carrier: Carrier, density: float, order: int) -> Mesh:
    """Mesh for a high order, and again with MeshAdapt if Gmsh's default spans a cheek's narrow rim with one edge.

    The cells there would be stiff at any order. MeshAdapt is less accurate elsewhere.
    """
    mesh, faces = generate(gmsh, 3, order), _coaxial_faces(gmsh, carrier)
    limit = _LONGEST * _COARSER * largest_cell(carrier) / density
    elements = np.concatenate([gmsh.model.mesh.getElements(2, face)[1][0] for face in faces])
    if gmsh.model.mesh.getElementQualities(elements, "maxEdge").max() < limit:
        return mesh
    for face in faces:
        gmsh.model.mesh.setAlgorithm(2, face, _MESH_ADAPT)
    return generate(gmsh, 3, order)


def largest_cell(carrier: Carrier) -> float:
    """The largest cell size that suits the cheeks, at density 1."""
    cheeks = carrier.cheeks.values()
    narrowest = min(carrier.outer_diameter - cheek.bore_diameter for cheek in cheeks) / 2
    return min(1.4 * min(cheek.thickness for cheek in cheeks), 0.4 * narrowest)


def root_cell(carrier: Carrier) -> float:
    """The length that sets the cells at the roots of the posts: the fillet's radius, if there is one."""
    return carrier.fillet_radius or 0.2 * min(cheek.thickness for cheek in carrier.cheeks.values())


def _sharp_roots(gmsh: Gmsh, carrier: Carrier) -> list[int]:
    """The inward corners where a bridge, or a cantilever pin, meets a cheek."""
    model, slack, rim = gmsh.model, 1e-6 * carrier.outer_diameter, carrier.outer_diameter / 2
    pin, edges = carrier.centre_distance * np.exp(1j * math.pi / carrier.planets), []
    for _, edge in model.getEntities(1):
        x, y, z = _edge_points(gmsh, edge).T
        place = x + 1j * y
        level = any(np.abs(z - height).max() < slack for height in (0, carrier.gap)[: len(carrier.cheeks)])
        on_pin = np.abs(np.abs(place - pin) - carrier.pin_diameter / 2).max() < slack
        others = [y, (place / pin).imag * abs(pin), np.abs(place) - rim]
        others += [np.abs(place) - cheek.bore_diameter / 2 for cheek in carrier.cheeks.values()]
        on_bridge = not on_pin and all(np.abs(gap).max() > slack for gap in others)
        if level and (on_bridge if carrier.bridge else on_pin):
            edges.append(edge)
    return edges


def _coaxial_faces(gmsh: Gmsh, carrier: Carrier) -> list[int]:
    """The faces of the rims, the hubs and the central bores."""
    radii = {face: np.hypot(*_outline(gmsh, face)[:, :2].T) for _, face in gmsh.model.getEntities(2)}
    return [face for face, r in radii.items() if np.ptp(r) < 1e-6 * carrier.outer_diameter]


def _outline(gmsh: Gmsh, face: int) -> np.ndarray:
    """Points (point, coordinate) along the edges of a face."""
    edges = gmsh.model.getBoundary([(2, face)], combined=False, oriented=False)
    return np.concatenate([_edge_points(gmsh, edge) for _, edge in edges])


def _edge_points(gmsh: Gmsh, edge: int) -> np.ndarray:
    """Five points (point, coordinate) of an edge."""
    bounds = np.ravel(gmsh.model.getParametrizationBounds(1, edge))
    return np.reshape(gmsh.model.getValue(1, edge, np.interp(range(5), [0, 4], bounds)), (-1, 3))


def _size_limits(carrier: Carrier) -> str:
    """Expressions for the largest element that suits the cheeks, the pin and a slender bridge."""
    post = carrier.post_section
    x, y = polar(carrier.centre_distance, math.pi / carrier.planets)
    off_pin = f"Abs(Sqrt((x - {x:.9f})^2 + (y - {y:.9f})^2) - {carrier.pin_diameter / 2:.9f})"
    limits = [f"{largest_cell(carrier):.9f}", f"{0.35 * carrier.pin_diameter:.9f} + {off_pin}"]
    if carrier.bridge is not None:
        off_bridge = f"Max(0, Sqrt((x - {post.radius:.9f})^2 + y^2) - {max(post.width, post.height) / 2:.9f})"
        limits.append(f"{min(post.width, post.height):.9f} + {off_bridge}")
    return ", ".join(limits)


def _at_hubs(carrier: Carrier) -> str:
    """Size limits toward the sharp corner between each hub and its cheek. Its singularity slows the wind-up most."""
    sizes = ""
    for cheek, side, level in zip(carrier.cheeks.values(), (-1, 1), (0, carrier.gap), strict=False):
        if cheek.hub_diameter and cheek.hub_length:
            off = f"(Sqrt(x^2 + y^2) - {cheek.hub_diameter / 2:.9f})^2 + (z - ({level + side * cheek.thickness:.9f}))^2"
            least = max(0.35 * (cheek.hub_diameter - cheek.bore_diameter) / 2, cheek.hub_diameter / 25)
            sizes += f", {least:.9f} + {_COARSER} * Sqrt({off})"
    return sizes


def build_half(gmsh: Gmsh, carrier: Carrier) -> None:
    """Build the half sector's solid. Fillets are made between oversize plates, clear of all else, then trimmed."""
    occ, gap, rim, half = gmsh.model.occ, carrier.gap, carrier.outer_diameter / 2, math.pi / carrier.planets
    overhang = max(cheek.thickness + (cheek.hub_length or 0) for cheek in carrier.cheeks.values())
    pin, big = polar(carrier.centre_distance, half), max(4 * rim, overhang)
    levels = {"front": (0.0, -1), "back": (gap, 1)}

    def cylinder(
        radius: float, z: float, length: float, centre: np.ndarray = pin * 0, sweep: float = 2 * math.pi
    ) -> Shapes:
        return [(3, occ.addCylinder(*centre, min(z, z + length), 0, 0, abs(length), radius, angle=sweep))]

    def pin_cylinder(z: float, length: float) -> Shapes:
        shape = cylinder(carrier.pin_diameter / 2, z, length, pin)
        occ.rotate(shape, *pin, 0, 0, 0, 1, half + math.pi / 2)  # its seam goes to the half that is cut away
        return shape

    plates = [
        (3, occ.addBox(-big, -big, levels[name][0], 2 * big, 2 * big, levels[name][1] * cheek.thickness))
        for name, cheek in carrier.cheeks.items()
    ]
    post = pin_cylinder(0, gap) if carrier.bridge is None else _bridge(gmsh, carrier, carrier.bridge)
    body = occ.fuse(plates, post)[0]
    heights = [levels[name][0] for name in carrier.cheeks]
    roots = [edge for z in heights for edge in _edges_at(gmsh, z, 0.9 * big)]
    if carrier.fillet_radius:
        body = occ.fillet([body[0][1]], roots, [carrier.fillet_radius])

    body = occ.intersect(body, cylinder(rim, -big - gap, 2 * (big + gap) + gap))[0]
    for name, cheek in carrier.cheeks.items():
        z, side = levels[name]
        if cheek.hub_diameter and cheek.hub_length:
            hub = cylinder(cheek.hub_diameter / 2, z + side * cheek.thickness, side * cheek.hub_length)
            body = occ.fuse(body, hub)[0]
        bore = cylinder(cheek.bore_diameter / 2, z, side * (cheek.thickness + (cheek.hub_length or 0)))
        body = occ.cut(body, bore)[0]
    if carrier.back is not None and carrier.pins_in:
        body = occ.fuse(body, pin_cylinder(0, gap))[0]
    elif carrier.back is not None:
        body = occ.cut(body, pin_cylinder(-big, 2 * big + gap))[0]
    occ.intersect(body, cylinder(2 * rim, -2 * big, 4 * big + gap, sweep=half))
    occ.synchronize()


def _edges_at(gmsh: Gmsh, z: float, reach: float) -> list[int]:
    found = gmsh.model.occ.getEntitiesInBoundingBox(-reach, -reach, z - 1e-5, reach, reach, z + 1e-5, 1)
    return [tag for _, tag in found]


def _bridge(gmsh: Gmsh, carrier: Carrier, bridge: Bridge) -> Shapes:
    """A post with rounded upright edges. A flush bridge is made overlong, to be trimmed with the cheeks."""
    occ, rim, radius = gmsh.model.occ, carrier.outer_diameter / 2, root_cell(carrier)
    if isinstance(bridge, RoundBridge):
        return [(3, occ.addCylinder(bridge.circle_diameter / 2, 0, 0, 0, 0, carrier.gap, bridge.diameter / 2))]
    sector = isinstance(bridge, SectorBridge)
    if isinstance(bridge, SectorBridge):
        outline = replace(bridge, outer_diameter=bridge.outer_diameter or 2 * rim + 8 * radius).outline(rim)
        corners = outline[[0, len(outline) // 2 - 1, len(outline) // 2, -1]]
    else:
        corners = bridge.outline(rim)[[0, -3, -2, -1]]
    if bridge.flush and not sector:  # the flanks run on past the rim, and close far outside it
        ahead = corners[1] + 4 * radius * (corners[1] - corners[2]) / np.linalg.norm(corners[1] - corners[2])
        far = rim + 10 * radius + ahead[1]
        corners = np.array([ahead * [1, -1], [far, -2 * radius], [far, 2 * radius], ahead, *corners[2:]])
    points, centre = [occ.addPoint(*corner, 0) for corner in corners], occ.addPoint(0, 0, 0)
    sides = [
        occ.addCircleArc(start, centre, end) if sector and index % 2 == 0 else occ.addLine(start, end)
        for index, (start, end) in enumerate(pairwise([*points, points[0]]))
    ]
    prism = occ.extrude([(2, occ.addPlaneSurface([occ.addCurveLoop(sides)]))], 0, 0, carrier.gap)
    if not carrier.fillet_radius:
        return [prism[1]]
    edges = {
        tag
        for x, y in corners
        for _, tag in occ.getEntitiesInBoundingBox(x - 1e-5, y - 1e-5, -1, x + 1e-5, y + 1e-5, carrier.gap + 1, 1)
    }
    return occ.fillet([prism[1][1]], list(edges), [radius])


def _name_faces(gmsh: Gmsh, carrier: Carrier) -> dict[str, list[int]]:
    """The solid's faces by region, told apart by points along their edges."""
    model, half, slack = gmsh.model, math.pi / carrier.planets, 1e-6 * carrier.outer_diameter
    faces: dict[str, list[int]] = {}
    for _, face in model.getBoundary(model.getEntities(3), oriented=False):
        points = _outline(gmsh, face)
        place, z = points[:, 0] + 1j * points[:, 1], points[:, 2]
        gaps = [
            ("seam", place.imag),
            ("cut", (place * np.exp(-1j * half)).imag),
            ("seat", np.abs(place - carrier.centre_distance * np.exp(1j * half)) - carrier.pin_diameter / 2),
        ]
        for cheek, side, level in zip(carrier.cheeks.values(), (-1, 1), (0, carrier.gap), strict=False):
            beyond = side * (z - level)
            if cheek.driven and cheek.hub_length:
                gaps.append(("support", beyond - cheek.thickness - cheek.hub_length))
            elif cheek.driven:
                gaps.append(("support", np.hypot(np.abs(place) - cheek.bore_diameter / 2, np.minimum(beyond, 0))))
        depth = np.minimum(z, carrier.gap - z) if carrier.back else z
        if slack < np.ptp(z) < carrier.fillet_radius + slack:
            gaps.append(("fillet", depth - np.clip(depth, 0, carrier.fillet_radius)))
        flat = np.ptp(z) < slack
        for name, gap in gaps:
            if np.abs(gap).max() < slack and not (flat and name == "seat"):
                faces.setdefault(name, []).append(face)
                break
    return faces
