"""VTU files as VTK itself writes and reads them."""

import re
import time
import zlib
from base64 import b64encode

import numpy as np
import pytest
from support.parts import BRONZE

from fem_check import InputError
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import nodal_volumes
from fem_check.workflows.compare import read_field
from fem_check.workflows.loading import load
from meshes.cells import CELL_TYPES
from meshes.files.reading import read_mesh
from meshes.files.vtu_writer import write_vtu
from meshes.generate.block import block_mesh
from meshes.mesh import Mesh

pyvista = pytest.importorskip("pyvista")
xml = pytest.importorskip("vtkmodules.vtkIOXML")
sources = pytest.importorskip("vtkmodules.vtkFiltersSources")


def measure(mesh):
    return nodal_volumes(Body(mesh, BRONZE, "3d" if mesh.dim == 3 else "plane-stress")).sum()


def cells_of_type(vtk_type, order=2):
    """They fill 3 by 2 by 1."""
    source = sources.vtkCellTypeSource()
    source.SetCellType(vtk_type)
    source.SetCellOrder(order)
    source.SetBlocksDimensions(3, 2, 1)
    source.Update()
    return pyvista.wrap(source.GetOutput())


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mesh.vtu"


@pytest.mark.parametrize("compressor", ["None", "ZLib", "LZ4", "LZMA"])
@pytest.mark.parametrize("mode", ["Ascii", "Binary", "Appended", "raw"])
@pytest.mark.parametrize(("header", "order"), [("UInt32", "LittleEndian"), ("UInt64", "BigEndian")])
def test_every_encoding(path, compressor, mode, header, order):
    grid, writer = cells_of_type(25), xml.vtkXMLUnstructuredGridWriter()
    grid["U"] = 2.0 * grid.points
    writer.SetInputData(grid)
    writer.SetFileName(str(path))
    writer.SetBlockSize(256)
    writer.SetEncodeAppendedData(mode != "raw")
    for call in (f"CompressorTypeTo{compressor}", f"HeaderTypeTo{header}", f"ByteOrderTo{order}"):
        getattr(writer, f"Set{call}")()
    getattr(writer, f"SetDataModeTo{mode.replace('raw', 'Appended')}")()
    writer.Write()
    file = read_mesh(path)
    assert measure(file.mesh) == pytest.approx(6)
    assert file.point_data["U"] == pytest.approx(2 * file.mesh.points)


@pytest.mark.parametrize(
    ("vtk_type", "order"), [(13, 1), (26, 2), (69, 2), (70, 1), (70, 2), (71, 1), (72, 1), (72, 2), (73, 1), (73, 2)]
)
def test_prisms_and_lagrange_cells(path, vtk_type, order):
    cells_of_type(vtk_type, order).save(path)
    assert measure(read_mesh(path).mesh) == pytest.approx(6)


def test_voxels_beside_bricks_and_pixels(path):
    voxels = pyvista.ImageData(dimensions=(3, 3, 2), origin=(3, 0, 0)).cast_to_unstructured_grid()
    cells_of_type(12).merge(voxels).save(path)
    assert measure(read_mesh(path).mesh) == pytest.approx(10)
    pyvista.ImageData(dimensions=(3, 4, 1)).cast_to_unstructured_grid().save(path)
    assert measure(read_mesh(path).mesh) == pytest.approx(6)


@pytest.mark.parametrize(("vtk_type", "order", "name"), [(14, 1, "pyramid"), (72, 3, "Lagrange"), (79, 2, "Bezier")])
def test_other_cells_are_refused_by_name(path, vtk_type, order, name):
    cells_of_type(vtk_type, order).save(path)
    with pytest.raises(InputError, match=name):
        read_mesh(path)


@pytest.mark.parametrize("kind", ["wedge", "wedge15", "wedge18"])
def test_prisms_in_the_order_of_earlier_versions(path, kind):
    mesh = block_mesh(kind, [2, 2, 2], lambda unit: unit)
    write_vtu(path, Mesh(mesh.points, {kind: mesh.cells[kind][:, CELL_TYPES[kind].mirrored]}))
    assert measure(read_mesh(path).mesh) == pytest.approx(1)


def test_lagrange_brick_in_the_order_of_earlier_versions(path):
    grid = cells_of_type(72)
    rows = grid.cell_connectivity.reshape(-1, 27)[:, np.r_[:18, 19, 18, 20:27]]
    cells = np.column_stack([np.full(len(rows), 27), rows])
    pyvista.UnstructuredGrid(cells.ravel(), grid.celltypes, grid.points).save(path)
    mesh = read_mesh(path).mesh
    nodes = mesh.points[mesh.cells["hexahedron27"]]
    assert nodes - nodes[:, :1] == pytest.approx(np.broadcast_to(CELL_TYPES["hexahedron27"].nodes, nodes.shape))


@pytest.mark.skipif(pyvista.vtk_version_info < (9, 7), reason="earlier versions turn the prism the other way")
@pytest.mark.parametrize("kind", ["wedge", "wedge15"])
def test_vtk_finds_a_positive_volume_in_our_prisms(path, kind):
    write_vtu(path, block_mesh(kind, [2, 1, 1], lambda unit: unit * [100, 10, 10]))
    assert pyvista.read(path).compute_cell_sizes()["Volume"].sum() == pytest.approx(10000)


def test_pieces_are_joined_and_ghosts_dropped(path):
    texts = []
    for chosen, ghosts in (([0, 1, 2, 3], [0, 0, 0, 1]), ([3, 4, 5], [0, 0, 0])):
        piece = cells_of_type(25).extract_cells(chosen)
        piece.clear_data()
        piece.cell_data["vtkGhostType"] = np.array(ghosts, np.uint8)
        piece.point_data["region:base"] = (piece.points[:, 2] == 0).astype(np.uint8)
        piece.save(path, binary=False)
        texts.append(path.read_text())
    path.write_text(texts[0].replace("</Piece>", "</Piece>" + re.search("<Piece.*</Piece>", texts[1], re.DOTALL)[0]))
    file = read_mesh(path)
    assert measure(file.mesh) == pytest.approx(6)
    assert (len(file.mesh.boundary["quad8"][0]), len(file.mesh.surface("base")["quad8"][0])) == (22, 6)
    assert "1 ghost or hidden cell(s)" in file.skipped


STRESS = {"xx": 1.0, "yy": 2.0, "zz": 3.0, "xy": 4.0, "yz": 5.0, "xz": 6.0}


def field_with(path, names, values):
    grid = cells_of_type(12)
    grid["U"], grid["S"] = np.zeros((grid.n_points, 3)), np.tile(np.array(values, float), (grid.n_points, 1))
    for index, name in enumerate(names.split()):
        grid.GetPointData().GetArray("S").SetComponentName(index, name)
    grid.save(path)
    probes = [{"name": axes, "field": f"stress_{axes}", "at": [1, 1, 0.5]} for axes in STRESS]
    material = {"youngs_modulus": 1e5, "poissons_ratio": 0.3}
    return load({"kind": "solid", "mesh": str(path), "material": material, "probe": probes})


@pytest.mark.parametrize(
    ("names", "values"),
    [
        ("S11 S22 S33 S12 S13 S23", [1, 2, 3, 4, 6, 5]),
        ("SZX SYZ SXY SZZ SYY SXX", [6, 5, 4, 3, 2, 1]),
        ("X Y Z YZ XZ XY", [1, 2, 3, 5, 6, 4]),
        ("", [1, 2, 3, 4, 5, 6]),
        ("", [1, 4, 6, 4, 2, 5, 6, 5, 3]),
    ],
)
def test_stress_components_go_by_their_names(path, names, values):
    assert read_field(field_with(path, names, values), path, None).values == pytest.approx(STRESS)


def test_components_in_other_axes_and_a_step_are_refused(path):
    study = field_with(path, "RR TT ZZ RT TZ RZ", range(6))
    with pytest.raises(InputError, match=r"components RR, TT.*lacks xx"):
        read_field(study, path, None)
    with pytest.raises(InputError, match="no steps"):
        read_field(study, path, 2)


@pytest.mark.parametrize(("declared", "message"), [(2**24, "would unpack to"), (24, "size that its header gives")])
def test_compressed_bomb_is_refused_at_once(path, declared, message):
    block, count = zlib.compress(bytes(2**24)), 300
    header = np.array([count, declared, 0, *[len(block)] * count], "<u4").tobytes()
    path.write_text(
        '<VTKFile type="UnstructuredGrid" compressor="vtkZLibDataCompressor"><UnstructuredGrid>'
        f'<Piece NumberOfPoints="{count * declared // 24}" NumberOfCells="1"><Points>'
        '<DataArray type="Float64" NumberOfComponents="3" format="binary">'
        f"{(b64encode(header) + b64encode(block * count)).decode()}</DataArray>"
        "</Points></Piece></UnstructuredGrid></VTKFile>"
    )
    started = time.process_time()
    with pytest.raises(InputError, match=message):
        read_mesh(path)
    assert time.process_time() - started < 2


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('NumberOfCells="6"', 'NumberOfCells="5"'),
        ('NumberOfCells="6"', 'NumberOfCells="-1"'),
        ('NumberOfPoints="24"', 'NumberOfPoints="-1"'),
        ('NumberOfPoints="24"', 'NumberOfPoints="99999999999"'),
        ('NumberOfComponents="3"', 'NumberOfComponents="99999999999"'),
    ],
)
def test_wrong_counts_are_refused(path, old, new):
    """VTK itself drops a cell, crashes or hangs."""
    cells_of_type(12).save(path)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=r"has \d+ values, not"):
        read_mesh(path)


def test_damaged_lz4_block_is_refused_quietly(path, capfd):
    path.write_text(
        '<VTKFile type="UnstructuredGrid" compressor="vtkLZ4DataCompressor"><UnstructuredGrid>'
        '<Piece NumberOfPoints="1" NumberOfCells="1"><Points><DataArray type="Float64" format="binary">'
        f"{b64encode(np.array([1, 24, 0, 4, 2**32 - 1], '<u4').tobytes()).decode()}"
        "</DataArray></Points></Piece></UnstructuredGrid></VTKFile>"
    )
    with pytest.raises(InputError, match="size that its header gives"):
        read_mesh(path)
    assert capfd.readouterr().err == ""


def test_regions_keep_names_that_xml_must_escape(path):
    mesh, name = block_mesh("quad", [1, 1], lambda unit: unit), 'Nut & "Feder" <歯>'
    write_vtu(path, Mesh(mesh.points, mesh.cells, {name: mesh.regions["u1"]}))
    assert list(read_mesh(path).mesh.regions) == [name]
