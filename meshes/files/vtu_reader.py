"""Reading a .vtu file: its pieces, cells, point arrays and sets, in every encoding and compression.

PyVista cannot read a user's file for us. VTK crashes or hangs on a count that is negative or too large, drops the
cells beyond a count that is too small without a word, and sets no limit on what a file unpacks to.
"""

import lzma
import re
import zlib
from base64 import b64decode
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from meshes.cells import CELL_TYPES
from meshes.files.mesh_file import FormatError, MeshFile, NamedSet, assemble
from meshes.files.vtu_writer import REGION_PREFIX, VTK_TYPES
from meshes.mesh import in_3d, merge

_TYPES = {f"{name}{8 * size}": f"{code}{size}" for name, code in (("Int", "i"), ("UInt", "u")) for size in (1, 2, 4, 8)}
_TYPES |= {"Float32": "f4", "Float64": "f8"}
_UNPACKERS: dict[str, Callable[[bytes, int], bytes]] = {
    "vtkZLibDataCompressor": lambda block, size: zlib.decompressobj().decompress(block, size + 1),
    "vtkLZMADataCompressor": lambda block, size: lzma.LZMADecompressor().decompress(block, size + 1),
    "vtkLZ4DataCompressor": lambda block, size: _from_lz4(block, size),
}
_MOST_GROWTH, _ALWAYS_ALLOWED, _NEVER_ALLOWED = 200, 50e6, 2e9
"""A file may unpack to this many times its size, within these bounds in bytes. Meshes pack far less well."""
_MAX_GROUPS = 100
_GHOSTS = "vtkGhostType"
_DUPLICATE_OR_HIDDEN = 1 | 32
"""The bits that mark a ghost or hidden cell in the cell array `_GHOSTS`."""
_PIXEL, _VOXEL, _LAGRANGE_BRICK = 8, 11, 72
_CHOICES = {number: [kind] for kind, number in VTK_TYPES.items()} | {
    1: ["vertex"],
    2: ["vertex"],
    3: ["line"],
    4: ["line"],
    7: ["triangle", "quad"],
    _PIXEL: ["quad"],
    _VOXEL: ["hexahedron"],
    21: ["line3"],
    68: ["line", "line3"],
    69: ["triangle", "triangle6"],
    70: ["quad", "quad9"],
    71: ["tetra", "tetra10"],
    _LAGRANGE_BRICK: ["hexahedron", "hexahedron27"],
    73: ["wedge", "wedge18"],
}
"""Our cell types for each of VTK's type numbers. The count of a cell's nodes picks one."""
_NAMES = {2: "poly-vertex", 4: "polyline", 6: "triangle strip", 7: "polygon", 14: "pyramid", 27: "quadratic pyramid"}
_NAMES |= {42: "polyhedron"} | dict.fromkeys(range(68, 75), "Lagrange") | dict.fromkeys(range(75, 82), "Bezier")


class VtkDocument:
    """A whole VTK XML file. Its arrays are decoded on request, each checked against its expected length."""

    def __init__(self, content: bytes) -> None:
        xml, found, appended = content.partition(b"<AppendedData")
        if b"<!ENTITY" in xml:
            raise FormatError("it is not a plain VTU file: it defines XML entities")
        try:
            if b"</VTKFile>" not in (appended or xml):
                raise FormatError("it is not a whole VTU file: </VTKFile> is missing")
            self.root = ElementTree.fromstring(xml + b"</VTKFile>" if found else xml)
        except ElementTree.ParseError as error:
            raise FormatError(f"it is not a whole VTU file ({error})") from None
        opening, _, self._appended = appended.rpartition(b"</AppendedData>")[0].partition(b"_")
        self._appended_raw = b"raw" in opening
        self._offsets = sorted({int(array.get("offset", 0)) for array in self.root.iter("DataArray")})
        self._order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._header = np.dtype(self._order + ("u8" if self.root.get("header_type") == "UInt64" else "u4"))
        self._compressor = self.root.get("compressor")
        self._allowed = min(max(_MOST_GROWTH * len(content), _ALWAYS_ALLOWED), _NEVER_ALLOWED)
        self._unpacked = 0

    @staticmethod
    def is_numeric(array: Element) -> bool:
        return array.get("type") in _TYPES

    def values(self, array: Element, count: int | None = None) -> np.ndarray:
        """An array's numbers, as (count,), or as (count, component) if it has several components."""
        name, components = array.get("Name", ""), int(array.get("NumberOfComponents") or 1)
        if not self.is_numeric(array):
            raise FormatError(f"the array '{name}' is of the unsupported type {array.get('type')}")
        dtype = np.dtype(self._order + _TYPES[array.attrib["type"]])
        text = (array.text or "") + "".join(child.tail or "" for child in array)
        try:
            if array.get("format", "ascii") == "ascii":
                values = np.array(text.split(), float if dtype.kind == "f" else int)
            else:
                values = np.frombuffer(self._payload(self._stored(array, text)), dtype)
        except (ValueError, zlib.error, lzma.LZMAError) as error:
            raise FormatError(f"the array '{name}' cannot be read: {error}") from None
        if count is not None and len(values) != count * components:
            raise FormatError(f"the array '{name}' has {len(values):,} values, not {count * components:,}")
        return values.reshape(-1, components) if components > 1 else values

    def _stored(self, array: Element, text: str) -> bytes:
        """An array's header and data."""
        if array.get("format") != "appended":
            return _from_base64(text.encode())
        start = int(array.get("offset", 0))
        end = next((offset for offset in self._offsets if offset > start), None)
        return self._appended[start:end] if self._appended_raw else _from_base64(self._appended[start:end])

    def _payload(self, stored: bytes) -> bytes:
        word = self._header.itemsize
        if not self._compressor:
            (size,) = np.frombuffer(stored, self._header, 1).tolist()
            return stored[word : word + size]
        if self._compressor not in _UNPACKERS:
            raise FormatError(f"the compressor {self._compressor} is not supported")
        blocks, block_size, last_size = np.frombuffer(stored, self._header, 3).tolist()
        packed_sizes = np.frombuffer(stored, self._header, blocks, 3 * word).tolist()
        sizes = [block_size] * (blocks - 1) + [last_size or block_size] if blocks else []
        self._unpacked += sum(sizes)
        if self._unpacked > self._allowed:
            raise FormatError(
                f"the file would unpack to {self._unpacked / 1e6:,.0f} MB, over the limit for its size, "
                f"{self._allowed / 1e6:,.0f} MB; if it is sound, save it without compression"
            )
        start, unpacked = (3 + blocks) * word, []
        for packed_size, size in zip(packed_sizes, sizes, strict=True):
            unpacked.append(_UNPACKERS[self._compressor](stored[start : start + packed_size], size))
            if len(unpacked[-1]) != size:
                raise FormatError("a compressed block does not have the size that its header gives")
            start += packed_size
        return b"".join(unpacked)


def _from_lz4(block: bytes, size: int) -> bytes:
    """Unpack an LZ4 block, for which Python has no module. A damaged one gives no bytes."""
    from vtkmodules.vtkIOCore import vtkLZ4DataCompressor

    compressor = vtkLZ4DataCompressor()
    compressor.AddObserver("ErrorEvent", lambda *_: None)  # or VTK would print it
    unpacked = compressor.Uncompress(block, len(block), size)
    return b"" if unpacked is None else bytes(memoryview(unpacked))


def _from_base64(text: bytes) -> bytes:
    """Decode base64 text, in which header and data may each have their own padding."""
    return b"".join(b64decode(run) for run in re.findall(rb"[^=]+=*", b"".join(text.split())))


@dataclass
class _Block:
    """Cells of one type in one piece, with their rows of its cell arrays."""

    kind: str
    rows: np.ndarray
    data: dict[str, np.ndarray]


@dataclass
class _Piece:
    points: np.ndarray
    point_data: dict[str, np.ndarray]
    blocks: list[_Block]
    ghosts: int


def read_vtu(path: Path) -> MeshFile:
    """Read a .vtu file.

    A point array `region:NAME` becomes the set NAME, and an integer cell array A the sets A=1, A=2, ...
    """
    try:
        return _read(VtkDocument(path.read_bytes()))
    except FormatError:
        raise
    except (ValueError, LookupError) as error:  # an attribute that is no number, or arrays that do not fit together
        raise FormatError(f"it is not a sound VTU file ({error})") from None


def _read(document: VtkDocument) -> MeshFile:
    root = document.root
    if root.get("type") != "UnstructuredGrid":
        raise FormatError(f"it is not an UnstructuredGrid but a {root.get('type') or root.tag}")
    pieces = [_piece(document, piece) for piece in root.iter("Piece") if int(piece.get("NumberOfCells", 0))]
    blocks = [block for piece in pieces for block in piece.blocks]
    if not blocks:
        raise FormatError("it holds no cells")
    points, joined = _join(pieces)
    names = [name for name in pieces[0].point_data if all(name in piece.point_data for piece in pieces)]
    point_data = {name: np.concatenate([piece.point_data[name] for piece in pieces]) for name in names}

    sets = [
        NamedSet(name.removeprefix(REGION_PREFIX), "nodes", {"vertex": np.unique(joined[values.ravel() != 0])[:, None]})
        for name, values in point_data.items()
        if name.startswith(REGION_PREFIX)
    ]
    grouping = []
    for name in blocks[0].data:
        if groups := list(_cell_groups(name, blocks)):
            sets += groups
            grouping.append(name)
    file = assemble(points, [{block.kind: block.rows} for block in blocks], sets, point_data)

    skipped = [
        f"the {what} array '{array.get('Name')}'"
        for what, read in (("point", names), ("cell", grouping), ("field", []))
        for array in root.findall(f".//{what.capitalize()}Data/*")
        if array.get("Name") not in read
    ]
    if ghosts := sum(piece.ghosts for piece in pieces):
        skipped.append(f"{ghosts:,} ghost or hidden cell(s)")
    warnings = [f"Its {len(pieces)} pieces were joined where their points coincide."] if len(pieces) > 1 else []
    components = {array.get("Name", ""): _component_names(array) for array in root.findall(".//PointData/DataArray")}
    return replace(file, components=components, warnings=warnings, skipped=[*dict.fromkeys(skipped), *file.skipped])


def _component_names(array: Element) -> list[str]:
    names = [
        array.get(f"ComponentName{index}", "") for index in range(min(int(array.get("NumberOfComponents") or 1), 9))
    ]
    return names if any(names) else []


def _arrays(document: VtkDocument, piece: Element, section: str, count: int) -> dict[str, np.ndarray]:
    arrays = {}
    for array in filter(document.is_numeric, piece.findall(f"{section}/DataArray")):
        if (name := array.get("Name", "")) in arrays:
            raise FormatError(f"it has several arrays '{name}', perhaps of several time steps; save one")
        arrays[name] = document.values(array, count)
    return arrays


def _piece(document: VtkDocument, piece: Element) -> _Piece:
    point_count, cell_count = int(piece.get("NumberOfPoints", 0)), int(piece.get("NumberOfCells", 0))

    def required(place: str, count: int | None) -> np.ndarray:
        found = piece.findall(place)
        if len(found) != 1:
            raise FormatError(f"a piece must have one {place}, and has {len(found)}")
        return document.values(found[0], count)

    points = in_3d(required("Points/DataArray", point_count).astype(float).reshape(point_count, -1))
    nodes = required("Cells/DataArray[@Name='connectivity']", None).astype(int).ravel()
    ends = required("Cells/DataArray[@Name='offsets']", cell_count).astype(int)
    types = required("Cells/DataArray[@Name='types']", cell_count).astype(int)
    sizes = np.diff(ends, prepend=0)
    if sizes.min() < 0 or ends[-1] != len(nodes):
        raise FormatError("its offsets do not fit its connectivity")
    if nodes.min() < 0 or nodes.max() >= point_count:
        raise FormatError("a cell uses a point that is not defined")
    if not np.isfinite(points[nodes]).all():
        raise FormatError("a node has a coordinate that is not a finite number")

    cell_data = _arrays(document, piece, "CellData", cell_count)
    real = cell_data.pop(_GHOSTS, np.zeros(cell_count, int)).astype(int) & _DUPLICATE_OR_HIDDEN == 0
    blocks = []
    for vtk_type in dict.fromkeys(types[real].tolist()):
        for size in np.unique(sizes[real & (types == vtk_type)]):
            chosen = np.flatnonzero(real & (types == vtk_type) & (sizes == size))
            kind, rows = _converted(vtk_type, nodes[ends[chosen, None] + np.arange(-size, 0)], points)
            blocks.append(_Block(kind, rows, {name: values[chosen] for name, values in cell_data.items()}))
    return _Piece(points, _arrays(document, piece, "PointData", point_count), blocks, int((~real).sum()))


def _join(pieces: list[_Piece]) -> tuple[np.ndarray, np.ndarray]:
    """All points, and the number that each goes by; the pieces' cells are renumbered to match.

    Each piece repeats the points on its border, which take the number of their first copy.
    """
    from scipy.spatial import KDTree

    points = np.vstack([piece.points for piece in pieces])
    joined, first = np.arange(len(points)), 0
    for piece in pieces:
        numbers = joined[first : first + len(piece.points)]
        if first:
            slack = 1e-7 * np.ptp(points, axis=0).max()
            gaps, nearest = KDTree(points[:first]).query(piece.points, distance_upper_bound=slack)
            shared = np.isfinite(gaps)
            numbers[shared] = joined[nearest[shared]]
            if len(np.unique(numbers)) < len(numbers):
                raise FormatError("a piece has coincident points on its border, so it is unclear which are joined")
        for block in piece.blocks:
            block.rows = numbers[block.rows]
        first += len(piece.points)
    return points, joined


def _cell_groups(name: str, blocks: list[_Block]) -> Iterator[NamedSet]:
    if all(name in block.data and block.data[name].ndim == 1 for block in blocks):
        values = np.unique(np.concatenate([block.data[name] for block in blocks]))
        if values.dtype.kind in "iu" and len(values) <= _MAX_GROUPS:
            for value in values:
                cells = merge({block.kind: block.rows[block.data[name] == value]} for block in blocks)
                yield NamedSet(f"{name}={value}", "elements", cells)


def _converted(vtk_type: int, rows: np.ndarray, points: np.ndarray) -> tuple[str, np.ndarray]:
    """Our type and node order for cells (cell, node) of one VTK type."""
    kind = next((k for k in _CHOICES.get(vtk_type, []) if len(CELL_TYPES[k].nodes) == rows.shape[1]), None)
    if kind is None:
        name = f" ({_NAMES[vtk_type]})" if vtk_type in _NAMES else ""
        raise FormatError(f"cells of VTK type {vtk_type}{name} with {rows.shape[1]} nodes are not supported")
    if vtk_type in (_PIXEL, _VOXEL):  # numbered row by row, not round the face
        return kind, rows[:, [0, 1, 3, 2, 4, 5, 7, 6][: rows.shape[1]]]
    if vtk_type == _LAGRANGE_BRICK and kind == "hexahedron27":
        return kind, _with_upright_edges_in_order(rows, points)
    if CELL_TYPES[kind].shape == "wedge":
        # VTK 9.7 turned the prism over, and files do not say which order they have. Most cells are sound.
        edges = points[rows[:, 1:4]] - points[rows[:, :1]]
        if np.mean(np.linalg.det(edges) < 0) > 0.5:
            return kind, rows[:, CELL_TYPES[kind].mirrored]
    return kind, rows


def _with_upright_edges_in_order(rows: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Lagrange bricks in today's node order. Before VTK 9.1, nodes 18 and 19 stood in each other's place."""
    middle = points[rows[:, CELL_TYPES["hexahedron27"].parents[18]]].mean(axis=1)
    gap_18, gap_19 = (np.linalg.norm(points[rows[:, node]] - middle, axis=1).sum() for node in (18, 19))
    return rows if gap_18 <= gap_19 else rows[:, np.r_[:18, 19, 18, 20:27]]
