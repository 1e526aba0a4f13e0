"""Tractions that are even along straight bands of a ring's face, as consistent nodal loads.

    f_(layer, node) = sum_parts F N_node(x, y) (1 / length) integral N_layer(z) dz

A few point forces would do for quadratic cells, but a higher order resolves each of them as a singularity.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse

from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.core.lines import interval_shares, line_shapes
from fem_check.fe.core.probe import interpolation
from fem_check.models.gear.meshed_gear import MeshedGear
from meshes.transform import turn


def across_arc(ring: MeshedGear, angle: float) -> tuple[np.ndarray, np.ndarray]:
    """Gauss points from -1 to 1 on an arc of the ring's outside, and their weights, which add up to 1.

    They are far closer than the nodes, since they take no notice of the cells' ends. A helix blurs those ends itself.
    """
    nodes_a_pitch = np.count_nonzero(np.isclose(np.hypot(*ring.section.mesh.points.T), ring.gear.seat_radius))
    pieces = 4 + int((1 if ring.twist else 2 * ring.order) * nodes_a_pitch * angle / ring.gear.pitch_angle)
    points, weights = np.polynomial.legendre.leggauss(2)
    return np.add.outer(2 * np.arange(pieces) + 1, points).ravel() / pieces - 1, np.tile(weights, pieces) / (2 * pieces)


def along_bands(ring: MeshedGear, places: np.ndarray, forces: np.ndarray, bands: np.ndarray) -> PointLoads:
    """One point for each row of `places` (row, part, xy) in each of `bands`, numbered by row and then by band.

    Its unit force is that row's `forces` (row, part, xyz), each spread evenly along the band.
    """
    section, count, dim = ring.section, ring.section.count, 2 if ring.stations is None else 3
    turns, band, layers = _levels(ring, bands)
    distinct, level_turn = np.unique(turns, return_inverse=True)
    rows, parts = places.shape[:2]
    places = np.array([turn(places.reshape(-1, 2), -angle) for angle in distinct]).reshape(-1, 2)
    first_cut = np.arctan2(*section.mesh.points[section.cuts[0][0]][::-1])
    sectors = np.floor((np.arctan2(places[:, 1], places[:, 0]) - first_cut) / section.angle).astype(int) % count
    weights = interpolation(section.mesh, turn(places, -sectors * section.angle)).tocoo()
    forces = turn(np.tile(forces.reshape(-1, 3), (len(distinct), 1)), -sectors * section.angle)[:, :dim]

    # A piece is the part of one row that lies in one sector.
    pieces, piece = np.unique(np.arange(len(places)) // parts % rows * count + sectors, return_inverse=True)
    on_sections = sparse.csc_array(
        (
            (weights.data[:, None] * forces[weights.row]).ravel(),
            (
                (dim * weights.col[:, None] + np.arange(dim)).ravel(),
                np.repeat(weights.row // (rows * parts) * len(pieces) + piece[weights.row], dim),
            ),
        ),
        (dim * len(section.mesh.points), len(distinct) * len(pieces)),
    )
    on_sections.data[np.abs(on_sections.data) < 1e-13 * np.abs(on_sections.data).max()] = 0
    on_sections.eliminate_zeros()
    by_band = [sparse.csc_array((layers.shape[1] * on_sections.shape[0], len(pieces))) for _ in bands]
    for index, at, shares in zip(band, len(pieces) * level_turn, layers, strict=True):
        by_band[index] += sparse.kron(sparse.csc_array(shares[:, None]), on_sections[:, at : at + len(pieces)], "csc")
    loads = sparse.hstack(by_band, format="csc")
    used = np.flatnonzero(np.diff(loads.indptr))
    band, piece = np.divmod(used, len(pieces))
    point, index = pieces[piece] // count * len(bands) + band, np.arange(len(used))
    return PointLoads(loads[:, used], index, pieces[piece] % count, point, np.ones(len(used)), rows * len(bands))


def _levels(ring: MeshedGear, bands: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The heights at which the bands load the section: its turn there, their band, and their shares (level, layer).

    A spur ring needs one level in a band. A helical one turns under it, and takes Gauss points in each of its cells.
    """
    each = np.arange(len(bands))
    if ring.stations is None:
        return np.zeros(len(bands)), each, np.ones((len(bands), 1))
    if not ring.twist:
        shares = interval_shares(ring.heights, bands[:, 0], bands[:, 1], ring.order) / np.diff(bands)
        return np.zeros(len(bands)), each, np.where(np.abs(shares) > 1e-14, shares, 0)
    cuts = [np.unique(np.clip(ring.stations, *span)) for span in bands]
    band, low, high = np.array([(index, *ends) for index in each for ends in pairwise(cuts[index])]).T
    points, weights = np.polynomial.legendre.leggauss(ring.order + 1)
    heights = (low[:, None] + np.outer(high - low, (points + 1) / 2)).ravel()
    band = np.repeat(band.astype(int), len(points))
    shares = np.outer(high - low, weights / 2).reshape(-1, 1) / np.diff(bands)[band]
    return ring.twist * (heights - ring.middle), band, shares * line_shapes(ring.heights, heights, ring.order)
