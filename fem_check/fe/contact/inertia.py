"""The inertia of a condensed body, in a Rayleigh-Ritz basis V of a few shapes of unit mass: V^T M V = I.

    x = V^T M u,    F = (M V)^T K^-1 (M V)

x are the coordinates of a displacement u, and F is the flexibility among them. A shape thus enters only as the load
M V, so the contacts keep their whole static compliance however few shapes there are.
Source: Géradin and Rixen 2015, Mechanical Vibrations, on the Rayleigh-Ritz method and on free-free flexibility.
"""

import numpy as np
from scipy import linalg

from fem_check.fe.contact.condensed_body import FREEDOMS, CondensedBody
from fem_check.fe.contact.point_loads import PointLoads


class Inertia:
    """A body's coordinates: of each Fourier harmonic up to `waves`, its rigid motions and its `lowest` elastic modes.

    The real and imaginary parts of a complex mode are two coordinates.
    """

    def __init__(self, body: CondensedBody, waves: int, lowest: int) -> None:
        assert body.shapes
        self.body, shapes, count = body, body.shapes, body.sector.count
        all_sectors = shapes.repeated(count)
        spectrum = np.fft.fft([body.compliance(shapes.shifted(offset), shapes) for offset in range(count)], axis=0)
        rigid = np.fft.fft(body.work(all_sectors).reshape(count, shapes.points, -1), axis=0)
        amounts: list[np.ndarray] = []  # (sector, shape) of each coordinate
        harmonics, partners = [], []
        for harmonic in range(min(waves, count // 2) + 1):
            real = 2 * harmonic % count == 0
            flexibility, motions = spectrum[harmonic], rigid[harmonic] * (harmonic < 2)
            vectors = _modes(flexibility.real, motions.real, lowest) if real else _modes(flexibility, motions, lowest)
            phases = np.exp(1j * harmonic * body.sector.angle * np.arange(count)) * np.sqrt((2 - real) / count)
            for vector in vectors.T:
                wave, first = np.outer(phases, vector), len(amounts)
                amounts += [wave.real] if real else [wave.real, wave.imag]
                harmonics += [harmonic] * (2 - real)
                partners += [first] if real else [first + 1, first]
        self.harmonics, self._partners = np.array(harmonics), np.array(partners)
        self._all_sectors, self._amounts = all_sectors, np.reshape(amounts, (len(amounts), -1))
        self._responses = body.response(np.array([body.sizes(all_sectors, amount) for amount in self._amounts]))
        self.compliance = self._amounts @ body.read_all(all_sectors, self._responses)
        """F, as (coordinate, coordinate)."""
        self.work = self._amounts @ body.work(all_sectors)
        """(coordinate, freedom): how much of each coordinate a unit rigid motion holds."""

    @property
    def size(self) -> int:
        return len(self.harmonics)

    def opening(self, action: PointLoads) -> np.ndarray:
        """How far the load of each coordinate moves the body at each point, as (point, coordinate)."""
        return self.body.read_all(action, self._responses)

    def turned(self, angle: float) -> np.ndarray:
        """The matrix from coordinates in axes that stand still to the body's own, which are turned by `angle`."""
        index, phases = np.arange(self.size), self.harmonics * angle
        paired = self._partners != index
        matrix = np.diag(np.where(paired, np.cos(phases), 1.0))
        matrix[index[paired], self._partners[paired]] = (np.sin(phases) * (self._partners - index))[paired]
        return matrix

    def sizes(self, amounts: np.ndarray) -> np.ndarray:
        """The amplitudes of the body's patterns under the loads of these amounts of each coordinate."""
        return self.body.sizes(self._all_sectors, amounts @ self._amounts)

    def axial_share(self, amounts: np.ndarray) -> np.ndarray:
        """For each case, the part of the squared `amounts` (coordinate, case) that is motion along z."""
        if self.body.body.mesh.dim == 2:
            return np.zeros(amounts.shape[1])
        return ((self._amounts[:, 2::3].T @ amounts) ** 2).sum(axis=0)

    def rigid_motion(self, amounts: np.ndarray) -> np.ndarray:
        """The rigid motion (freedom, ...) that has the momentum of these coordinates (coordinate, ...)."""
        present = np.abs(self.work).max(axis=0) > 0
        motion = np.zeros((len(FREEDOMS), *amounts.shape[1:]))
        motion[present] = np.linalg.lstsq(self.work[:, present], amounts, rcond=None)[0]
        return motion


def _modes(flexibility: np.ndarray, motions: np.ndarray, count: int) -> np.ndarray:
    """Orthonormal columns: the rigid `motions`, then the most flexible of the shapes that have no momentum."""
    sizes = np.linalg.norm(motions, axis=0)
    used = sizes > 1e-9 * sizes.max(initial=0)
    rigid = linalg.orth(motions[:, used] / sizes[used], 1e-6) if used.any() else motions[:, :0]
    elastic = linalg.null_space(rigid.conj().T) if rigid.size else np.eye(len(motions))
    modes = linalg.eigh(elastic.conj().T @ flexibility @ elastic)[1]
    return np.hstack([rigid, elastic @ modes[:, ::-1][:, :count]])
