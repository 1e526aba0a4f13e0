"""A floating, swept, cyclic body of high order: from nodal loads to its field."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

import numpy as np
from scipy import sparse

from fem_check.fe.core.body import Body
from fem_check.fe.core.free_surface import FreeSurface, free_faces
from fem_check.fe.core.lines import interval_shares
from fem_check.fe.core.loads import nodal_volumes
from fem_check.fe.core.probe import carried
from fem_check.fe.core.rigid import require_balance
from fem_check.fe.core.static import checked_residual
from fem_check.fe.cyclic.condensation import unknowns_of
from fem_check.fe.cyclic.statics import remove_rigid_motion
from fem_check.fe.swept.basis_search import ShapeSearch
from fem_check.fe.swept.field import SweptField, SweptRecovery
from fem_check.fe.swept.stiffness import axial_terms, by_layer, joined_terms, section_body, section_terms
from fem_check.fe.swept.system import SweptSystem
from meshes.transform import SweptSector, turn

_FALLS = 2.2


def tolerance(order: int) -> float:
    """Of the section's shapes. It falls with the order as the elements' own error does, so the error bars cover it."""
    return 1.6e-3 / _FALLS ** (order - 3)


class SweptBody:
    """Its section's shapes are found for the `loads` (unknown, load), and suit any others that act on the same places.

    The search starts from those of an `earlier` body, of a lower order on the same cells. `slack` multiplies
    its tolerance. Amplitudes are (layer and shape, sector).
    """

    def __init__(
        self,
        body: Body,
        sector: SweptSector,
        loads: sparse.csc_array,
        earlier: "SweptBody | None" = None,
        slack: float = 1.0,
    ) -> None:
        self.body, self.sector, self._order = body, sector, body.mesh.order
        terms, guess = section_terms(body, sector), earlier._sample_on(sector) if earlier else None
        self.shapes, self._shortfall = ShapeSearch(sector, terms, loads).shapes(slack * tolerance(self._order), guess)
        self._across = self.shapes.basis.T @ terms.times(self.shapes.basis)
        self._along = axial_terms(sector.stations, self._order)
        self._whole = joined_terms(self._along)
        self._surfaces: dict[bytes, FreeSurface] = {}

    def factorised(self) -> SweptSystem:
        """Made anew, and not kept: it takes most of the memory, and the next order needs only the shapes."""
        return SweptSystem(self.shapes, self._across, self._along, self.sector.angle)

    @property
    def unknowns(self) -> int:
        """The amplitudes of the whole body."""
        return self.sector.count * len(self.sector.heights) * (len(self.shapes.phases) - self.shapes.on_cut)

    @property
    def warnings(self) -> list[str]:
        """Shapes that are no better than those of the order below leave an error that the error bars cannot see."""
        if self._shortfall < _FALLS:
            return []
        return [
            f"At order {self._order}, the search for the section's shapes stalled at {self._shortfall:.2g} times its "
            "tolerance, so the error bars of stresses may be too narrow. Check them with --elements quadratic."
        ]

    def _sample_on(self, sector: SweptSector) -> np.ndarray:
        """The displacements that the shapes were made for, at the nodes of another section."""
        weights, sample = carried(self.sector.section.mesh, sector.section.mesh), self.shapes.sample
        return (weights @ sample.reshape(weights.shape[1], -1)).reshape(-1, sample.shape[1])

    def projected(self, loads: sparse.csc_array) -> np.ndarray:
        """(layer and shape, load): the work of nodal loads (unknown, load) on each amplitude."""
        works = by_layer(self.sector, loads).T @ self.shapes.basis
        return (
            works.reshape(len(self.sector.heights), loads.shape[1], -1).transpose(0, 2, 1).reshape(-1, loads.shape[1])
        )

    def solve(self, cases: Sequence[sparse.csc_array]) -> Iterator[tuple[SweptField, float]]:
        """Each case's loads (unknown, sector) balance. It gives a field and its equilibrium residual."""
        count, system = self.sector.count, self.factorised()
        projected = [self.projected(loads) for loads in cases]
        for (loads, own), (harmonic, (rigid, _)) in product(zip(cases, projected, strict=True), enumerate(self._rigid)):
            phase = np.exp(-1j * harmonic * self.sector.angle * np.arange(count))
            require_balance(own @ phase @ rigid.conj(), loads.data)
        felt, states = zip(*map(system.reduce, projected), strict=True)
        spectra = np.fft.rfft(felt)  # (case, kept unknown, harmonic)
        for harmonic in range(spectra.shape[2]):
            spectra[..., harmonic] = system.harmonics.solve(harmonic, spectra[..., harmonic].T).T
        for spectrum, state, *loads in zip(spectra, states, cases, projected, strict=True):
            yield self.field(system.expand(np.fft.irfft(spectrum, count), state), *loads)

    def field(self, amplitudes: np.ndarray, loads: sparse.csc_array, projected: np.ndarray) -> tuple[SweptField, float]:
        """Without its rigid motion, and with the equilibrium residual."""
        sector, layers, on_cut = self.sector, len(self.sector.heights), self.shapes.on_cut
        remove_rigid_motion(sector, amplitudes, self._rigid)
        amplitudes, projected = (own.reshape(layers, -1, sector.count) for own in (amplitudes, projected))
        bent = (self._whole @ amplitudes.reshape(layers, -1)).reshape(4, *amplitudes.shape)
        left_over = np.hstack(list(self._across)) @ bent.transpose(0, 2, 1, 3).reshape(-1, layers * sector.count)
        left_over = left_over.reshape(-1, layers, sector.count).transpose(1, 0, 2) - projected
        means, differences, inside = np.split(left_over, [on_cut, 2 * on_cut], axis=1)
        on_start, on_end = (means - differences) / 2, np.roll(means + differences, 1, axis=2) / 2
        residual = checked_residual(np.hstack([on_start + on_end, inside]), projected)

        first_cut = np.arctan2(*sector.section.mesh.points[sector.section.cuts[0][0]][::-1])
        passed = (self.shapes.traces @ (on_end - on_start) / 2).transpose(2, 0, 1).reshape(sector.count, layers, -1, 3)
        passed = turn(passed, first_cut + sector.turns[:, None]).reshape(sector.count, -1, 3)
        start, end = (loads[unknowns_of(cut, 3)].T.toarray().reshape(sector.count, -1, 3) for cut in sector.cuts)
        passed += (np.roll(turn(end, -sector.angle), 1, axis=0) - start) / 2
        sizes = np.abs(loads.data)
        surface = self._free_surface(np.unique(loads.indices[sizes > 1e-9 * sizes.max(initial=0)] // 3))
        return SweptField(self._recovery, amplitudes.transpose(2, 0, 1), surface, passed), residual

    def _free_surface(self, loaded: np.ndarray) -> FreeSurface:
        """Loads that leave the same faces free share it."""
        bearing = np.concatenate([*self.sector.cuts, loaded])
        key = b"".join(rows.tobytes() for rows in free_faces(self.body.mesh, bearing).values())
        if key not in self._surfaces:
            self._surfaces[key] = FreeSurface(self.body, bearing)
        return self._surfaces[key]

    @cached_property
    def _recovery(self) -> SweptRecovery:
        return SweptRecovery(self.body, self.sector, self.shapes.basis)

    @cached_property
    def _rigid(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """As `weighed` gives them, as amplitudes: an axial shift and a spin; then a shift and a tilt that go round."""
        sector, basis, heights = self.sector, self.shapes.basis, self.sector.heights
        x, y = sector.section.mesh.points.T / sector.mesh.size
        nothing, one = 0 * x, 1 + 0 * x
        fields = [(nothing, nothing, one), (-y, x, nothing), (one, 1j * one, nothing), (nothing, nothing, -x - 1j * y)]
        on_section = np.array(fields).transpose(0, 2, 1).reshape(len(fields), -1)
        areas = np.repeat(nodal_volumes(section_body(self.body, sector)), 3)
        lengths = interval_shares(heights, heights[:1], heights[-1:], self._order)[0]

        along = np.zeros((4, len(heights), len(fields)), complex)  # (motion, layer, field)
        along[0, :, 0] = along[1, :, 1] = 1
        along[2, :, 2] = along[3, :, 3] = np.exp(1j * sector.turns)
        along[3, :, 2] = np.exp(1j * sector.turns) * heights / sector.mesh.size
        amplitudes = along @ np.linalg.solve(basis.T @ basis, (on_section @ basis).T).T
        weights = along * lengths[:, None] @ (on_section * areas @ basis)
        return [(amplitudes[own].reshape(2, -1).T, weights[own].reshape(2, -1).T) for own in (slice(2), slice(2, 4))]
