"""STEP files, meshed by Gmsh."""

import re
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from meshes import gmsh_process
from meshes.files.mesh_file import FormatError, MeshFile, NamedSet, SetNames
from meshes.files.reading import errors_naming
from meshes.generate.size import NODES_A_CUBE, Size
from meshes.gmsh_model import generate
from meshes.gmsh_process import Gmsh
from meshes.mesh import merge

STEP_SUFFIXES = (".step", ".stp")
_NODES_PER_SQUARE = 4.0
"""The fewest nodes that quadratic triangles put into a square of their size."""
_NOT_SOLID = {"SHELL_BASED_SURFACE_MODEL": "surfaces outside any solid", "GEOMETRIC_CURVE_SET": "loose curves"}
_STRING = r"'((?:[^']|'')*)'"
_FACE = re.compile(rf"#(\d+)\s*=\s*(?:ADVANCED_FACE|FACE_SURFACE)\s*\(\s*{_STRING}")
_STYLE = re.compile(r"=\s*(?:CONTEXT_DEPENDENT_)?(?:OVER_RIDING_)?STYLED_ITEM\s*\((?:'[^']*'|[^';])*;")
_CONTEXT = re.compile(r"#(\d+)\s*=[^;=]*GEOMETRIC_REPRESENTATION_CONTEXT")
_MARK = 77
"""The blue of every colour that stands for a name. Red and green number the names."""
_COLOURING = (
    "STYLED_ITEM('',(#{1}),#{face})",
    "PRESENTATION_STYLE_ASSIGNMENT((#{2}))",
    "SURFACE_STYLE_USAGE(.BOTH.,#{3})",
    "SURFACE_SIDE_STYLE('',(#{4}))",
    "SURFACE_STYLE_FILL_AREA(#{5})",
    "FILL_AREA_STYLE('',(#{6}))",
    "FILL_AREA_STYLE_COLOUR('',#{7})",
    "COLOUR_RGB('',{red:.9f},{green:.9f},{blue:.9f})",
)
T = TypeVar("T")


def mesh_step(path: Path, size: float | None, density: float) -> MeshFile:
    """Quadratic tetrahedra in mm, with the sets face1, face2, ... and any faces that the file names.

    Elements are no larger than `size` / `density`, and smaller where surfaces curve. The default
    size is a third of the edge of the cube that has the part's volume.
    """
    with errors_naming(path):
        text = _text(path)
        coloured, names = coloured_by_name(text)
        named = _in_gmsh(_named_faces, coloured, names) if names else {}
        file = _in_gmsh(_mesh, text, named, size, density)
    warnings = [f"Its {what} are left out." for entity, what in _NOT_SOLID.items() if entity in text]
    if lost := [name for name in names if name not in named.values()]:
        warnings.append(f"No face of a solid was found for the names {', '.join(lost)}.")
    return replace(file, warnings=[*file.warnings, *warnings])


def step_size(path: Path, size: float | None, density: float) -> Size:
    """A lower bound of the mesh's size, from the part's volume and, since a thin part has more nodes, its area."""
    with errors_naming(path):
        volume, area = _in_gmsh(_measures, _text(path))
    cell = _cell(size, volume) / density
    return Size(max(NODES_A_CUBE * volume / cell**3, _NODES_PER_SQUARE * area / cell**2), 3)


def _text(path: Path) -> str:
    text = path.read_text("latin-1")
    if "END-ISO-10303-21" not in text:
        raise FormatError("it is not a whole STEP file: END-ISO-10303-21 is missing")
    return text


def _in_gmsh(job: Callable[..., T], text: str, *arguments: object) -> T:
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "part.step")).write_text(text, "latin-1")
        found = gmsh_process.run(_on_part, str(copy), job, *arguments)
    if found is None:
        raise FormatError("it holds no solid that OpenCASCADE can read")
    return found


def _cell(size: float | None, volume: float) -> float:
    return size or volume ** (1 / 3) / 3


def _total(gmsh: Gmsh, dim: int) -> float:
    """The volume of all solids, or the area of all faces."""
    return sum(abs(gmsh.model.occ.getMass(*entity)) for entity in gmsh.model.occ.getEntities(dim))


def _on_part(gmsh: Gmsh, path: str, job: Callable[..., T], *arguments: object) -> T | None:
    """Import the file and run `job` on it; None if it holds no solid."""
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    try:
        gmsh.model.occ.importShapes(path)
    except Exception:  # Gmsh raises nothing more specific
        return None
    gmsh.model.occ.synchronize()
    return job(gmsh, *arguments) if _total(gmsh, 3) > 0 else None


def _measures(gmsh: Gmsh) -> tuple[float, float]:
    return _total(gmsh, 3), _total(gmsh, 2)


def _named_faces(gmsh: Gmsh, names: list[str]) -> dict[int, str]:
    """The faces' names by their tags, which are the same in the coloured copy as in the file itself."""
    colours = {tag: gmsh.model.getColor(2, tag) for _, tag in gmsh.model.getEntities(2)}
    places = {tag: 256 * green + red for tag, (red, green, blue, _) in colours.items() if blue == _MARK}
    return {tag: names[place] for tag, place in places.items() if place < len(names) and names[place]}


def _mesh(gmsh: Gmsh, named: dict[int, str], size: float | None, density: float) -> MeshFile:
    model = gmsh.model
    successors, warnings = _bond(gmsh, list(named))
    faces_by_name: dict[str, list[int]] = defaultdict(list)
    for tag, name in named.items():
        faces_by_name[name] += successors[tag]

    faces = [tag for _, tag in model.getEntities(2)]
    for number, tag in enumerate(faces, 1):
        model.addPhysicalGroup(2, [tag], name=f"face{number}")
        if product := model.getEntityName(2, tag).rpartition("/")[2]:
            faces_by_name[product].append(tag)
    cell = _cell(size, _total(gmsh, 3)) / density
    gmsh.option.setNumber("Mesh.MeshSizeMax", cell)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", round(12 * density))
    model.mesh.setSize(model.getEntities(0), cell)
    mesh = generate(gmsh, 3)

    numbered = {tag: mesh.regions[f"face{number}"] for number, tag in enumerate(faces, 1)}
    sets = [NamedSet(name, "surface", cells) for name, cells in mesh.regions.items()]
    for name, tags in faces_by_name.items():
        sets.append(NamedSet(name, "name", merge(numbered[tag] for tag in dict.fromkeys(tags))))
    set_names = SetNames(sets)
    regions = {label: named_set.cells for named_set, label in set_names.labels.items()}
    return MeshFile(replace(mesh, regions=regions), set_names, warnings=warnings)


def _bond(gmsh: Gmsh, faces: list[int]) -> tuple[dict[int, list[int]], list[str]]:
    """Bond solids that touch. Return the faces that each of `faces` became, and warnings about what was done."""
    occ = gmsh.model.occ
    solids, volume = occ.getEntities(3), _total(gmsh, 3)
    if len(solids) == 1:
        return {face: [face] for face in faces}, []
    outcomes = occ.fragment(solids, [(2, face) for face in faces])[1][len(solids) :]
    occ.synchronize()
    successors = {face: [tag for _, tag in pieces] for face, pieces in zip(faces, outcomes, strict=True)}
    shared = sum(len(gmsh.model.getAdjacencies(*face)[0]) > 1 for face in occ.getEntities(2))
    if shared:
        warnings = [f"Its {len(solids)} solids were bonded where they touch, on {shared} face(s), as one material."]
    else:
        warnings = [f"Its {len(solids)} solids share no face, so they carry their loads apart."]
    if (overlap := volume - _total(gmsh, 3)) > 1e-6 * volume:
        warnings.append(f"The solids overlap by {overlap:.4g} mm^3, which counts once; no interference is modelled.")
    return successors, warnings


def coloured_by_name(text: str) -> tuple[str, list[str]]:
    """A copy of a STEP file with one colour for each name of a face and no other colours, and those names.

    Gmsh passes on a face's colour but not its name.
    """
    faces = {face: _decoded(name) for face, name in _FACE.findall(text) if name.strip().upper() not in ("", "NONE")}
    names = {name: index for index, name in enumerate(dict.fromkeys(faces.values()))}
    if not faces or "ENDSEC" not in text or not (context := _CONTEXT.search(text)):
        return text, list(names)
    text = _STYLE.sub("=COLOUR_RGB('',0.,0.,0.);", text)
    free = 1 + max(map(int, re.findall(r"#(\d+)\s*=", text)))
    added, styles = [], []
    for face, name in faces.items():
        numbers = range(free, free + len(_COLOURING))
        green, red = divmod(names[name], 256)
        for number, entity in zip(numbers, _COLOURING, strict=True):
            filled = entity.format(*numbers, face=face, red=red / 255, green=green / 255, blue=_MARK / 255)
            added.append(f"#{number}={filled};\n")
        styles.append(f"#{free}")
        free = numbers.stop
    added.append(
        f"#{free}=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({','.join(styles)}),#{context[1]});\n"
    )
    end = text.rindex("ENDSEC")
    return "".join([text[:end], *added, text[end:]]), list(names)


def _decoded(written: str) -> str:
    """A name as text. STEP spells letters beyond ASCII in hexadecimal, but some programs write UTF-8."""
    name = written.encode("latin-1").decode("utf-8", "replace").replace("''", "'").replace("\n", "").replace("\r", "")
    name = re.sub(r"\\X2\\((?:[0-9A-F]{4})+)\\X0\\", lambda m: bytes.fromhex(m[1]).decode("utf-16-be", "replace"), name)
    return re.sub(r"\\X\\([0-9A-F]{2})", lambda m: chr(int(m[1], 16)), name).strip()
