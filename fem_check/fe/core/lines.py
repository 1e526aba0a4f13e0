"""Shape functions on a row of line cells, and the work-equivalent nodal shares of line loads.

    f_a = integral of N_a(z) q(z) dz

The nodes ascend, and are evenly spaced within a cell.
Source: Hughes 1987, The Finite Element Method.
"""

import numpy as np

from fem_check.fe.core.elements import quadrature, shape
from meshes.cells import CELL_TYPES, full_type
from meshes.transform import layer_heights


def row_shapes(order: int, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Values and slopes (place, node) on the reference line, with its nodes in a row."""
    kind = full_type("line", order)
    (values, slopes), row = shape(kind, places[:, None]), np.argsort(CELL_TYPES[kind].nodes[:, 0])
    return values[:, row], slopes[:, row, 0]


def line_shapes(nodes: np.ndarray, places: np.ndarray, order: int = 2) -> np.ndarray:
    """The shape functions (place, node)."""
    index = np.interp(places, nodes, np.arange(len(nodes))) / order
    cell = np.minimum(index.astype(int), len(nodes) // order - 1)
    values = np.zeros((len(places), len(nodes)))
    np.put_along_axis(values, order * cell[:, None] + np.arange(order + 1), row_shapes(order, index - cell)[0], axis=1)
    return values


def strip_shares(nodes: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The shares (strip, node) of a unit load that is uniform between each two `edges`, on quadratic cells."""
    points, weights = np.polynomial.legendre.leggauss(8)
    places = edges[:-1, None] + np.diff(edges)[:, None] * (points + 1) / 2
    return weights / 2 @ line_shapes(nodes, places.ravel()).reshape(*places.shape, -1)


def interval_shares(nodes: np.ndarray, low: np.ndarray, high: np.ndarray, order: int = 2) -> np.ndarray:
    """The integrals (interval, node) of the shape functions from `low` to `high`."""
    starts, lengths = nodes[:-1:order], np.diff(nodes[::order])
    first, last = (np.clip((end[:, None] - starts) / lengths, 0, 1) for end in (low, high))
    interval, cell = np.nonzero(first != last)
    first, reach = first[interval, cell, None], (last - first)[interval, cell, None]
    points, weights = quadrature("line", order)
    values = row_shapes(order, (first + reach * points[:, 0]).ravel())[0].reshape(-1, len(weights), order + 1)
    shares = np.zeros((len(low), len(nodes)))
    cell_nodes = order * cell[:, None] + np.arange(order + 1)
    np.add.at(shares, (interval[:, None], cell_nodes), weights @ values * reach * lengths[cell, None])
    return shares


def span_shares(stations: np.ndarray, start: float, end: float, order: int = 2) -> np.ndarray:
    """The share of each node layer of an extrusion in a load that is uniform from `start` to `end`."""
    shares = interval_shares(layer_heights(stations, order), np.array([start]), np.array([end]), order)[0]
    return shares / shares.sum()
