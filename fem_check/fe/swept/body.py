"""A floating, cyclic body that is swept along its axis, solved by Galerkin projection onto a reduced basis.

    u(x, y, z) = sum_ls N_l(z) V_s(x, y) a_ls,    (I (x) V)^T (K u - f) = 0

V_s are the section's shapes, in axes that turn with it. N_l are the axial shape functions of the layers, and a the
amplitudes. The sectors are decoupled by Fourier harmonics, as in `cyclic`.
Source: Quarteroni, Manzoni and Negri 2016, Reduced Basis Methods for Partial Differential Equations.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.free_surface import FreeSurface, free_faces
from fem_check.fe.core.lines import interval_shares
from fem_check.fe.core.loads import nodal_volumes
from fem_check.fe.core.probe import transfer
from fem_check.fe.core.rigid import require_balance
from fem_check.fe.core.static import checked_residual
from fem_check.fe.cyclic.condensation import unknowns_of
from fem_check.fe.cyclic.influence import Compliance, principal_patterns
from fem_check.fe.cyclic.statics import remove_rigid_motion
from fem_check.fe.swept.basis_search import BasisSearch
from fem_check.fe.swept.field import SweptField, SweptRecovery
from fem_check.fe.swept.stiffness import axial_terms, by_layer, section_body, section_terms, whole_axial_terms
from fem_check.fe.swept.system import SweptSystem
from meshes.transform import SweptSector, turn

_GAIN_PER_ORDER = 2.2


def tolerance(order: int) -> float:
    """The reduced basis's tolerance. It falls with the order as the elements' error does."""
    return 1.6e-3 / _GAIN_PER_ORDER ** (order - 3)


class SweptBody:
    """A swept body with a reduced basis for the `loads` (unknown, load), which suits any others on the same places.

    The search starts from the basis of an `earlier` body, of a lower order on the same cells. `slack` multiplies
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
        terms, guess = section_terms(body, sector), earlier._snapshots_on(sector) if earlier else None
        self.tolerance = slack * tolerance(self._order)
        self.shapes, self._shortfall = BasisSearch(sector, terms, loads).shapes(self.tolerance, guess)
        self._section = self.shapes.basis.T @ terms.times(self.shapes.basis)
        self._axial_by_cell = axial_terms(sector.stations, self._order)
        self._axial = whole_axial_terms(self._axial_by_cell)
        self._surfaces: dict[bytes, FreeSurface] = {}

    def factorised(self) -> SweptSystem:
        """A new factorisation. It is not kept: it takes most of the memory, and the next order needs only the basis."""
        return SweptSystem(self.shapes, self._section, self._axial_by_cell, self.sector.angle)

    @property
    def unknowns(self) -> int:
        """The number of amplitudes in the whole body."""
        return self.sector.count * len(self.sector.heights) * (len(self.shapes.phases) - self.shapes.on_cut)

    @property
    def warnings(self) -> list[str]:
        """A warning if the basis is no better than that of the order below: error bars cannot see that error."""
        if self._shortfall < _GAIN_PER_ORDER:
            return []
        return [
            f"At order {self._order}, the search for the section's shapes stalled at {self._shortfall:.2g} times its "
            "tolerance, so the error bars of stresses may be too narrow. Check them with --elements quadratic."
        ]

    def _snapshots_on(self, sector: SweptSector) -> np.ndarray:
        """The displacements that the basis was made for, at the nodes of another section."""
        weights, snapshots = transfer(self.sector.section.mesh, sector.section.mesh), self.shapes.snapshots
        return (weights @ snapshots.reshape(weights.shape[1], -1)).reshape(-1, snapshots.shape[1])

    def projected(self, loads: sparse.csc_array) -> np.ndarray:
        """The work (layer and shape, load) of nodal loads (unknown, load) on each amplitude."""
        works = by_layer(self.sector, loads).T @ self.shapes.basis
        layers, count = len(self.sector.heights), loads.shape[1]
        return works.reshape(layers, count, -1).transpose(0, 2, 1).reshape(-1, count)

    def solve(self, cases: Sequence[sparse.csc_array]) -> Iterator[tuple[SweptField, float]]:
        """The field and the equilibrium residual of each case, whose loads (unknown, sector) must balance."""
        count, system = self.sector.count, self.factorised()
        projected = [self.projected(loads) for loads in cases]
        for loads, work in zip(cases, projected, strict=True):
            for harmonic, (rigid, _) in enumerate(self._rigid):
                phase = np.exp(-1j * harmonic * self.sector.angle * np.arange(count))
                require_balance(work @ phase @ rigid.conj(), loads.data)
        condensed, states = zip(*map(system.reduce, projected), strict=True)
        spectra = np.fft.rfft(condensed)  # (case, kept unknown, harmonic)
        for harmonic in range(spectra.shape[2]):
            spectra[..., harmonic] = system.harmonics.solve(harmonic, spectra[..., harmonic].T).T
        for spectrum, state, *loads in zip(spectra, states, cases, projected, strict=True):
            yield self.field(system.expand(np.fft.irfft(spectrum, count), state), *loads)

    def field(self, amplitudes: np.ndarray, loads: sparse.csc_array, projected: np.ndarray) -> tuple[SweptField, float]:
        """The field of these amplitudes without its rigid motion, and its equilibrium residual."""
        sector, layers, on_cut = self.sector, len(self.sector.heights), self.shapes.on_cut
        remove_rigid_motion(sector, amplitudes, self._rigid)
        amplitudes, projected = (part.reshape(layers, -1, sector.count) for part in (amplitudes, projected))
        axial = (self._axial @ amplitudes.reshape(layers, -1)).reshape(4, *amplitudes.shape)
        unbalanced = np.hstack(list(self._section)) @ axial.transpose(0, 2, 1, 3).reshape(-1, layers * sector.count)
        unbalanced = unbalanced.reshape(-1, layers, sector.count).transpose(1, 0, 2) - projected
        means, differences, inside = np.split(unbalanced, [on_cut, 2 * on_cut], axis=1)
        on_start, on_end = (means - differences) / 2, np.roll(means + differences, 1, axis=2) / 2
        residual = checked_residual(np.hstack([on_start + on_end, inside]), projected)

        first_cut = np.arctan2(*sector.section.mesh.points[sector.section.cuts[0][0]][::-1])
        polar = (self.shapes.traces @ (on_end - on_start) / 2).transpose(2, 0, 1).reshape(sector.count, layers, -1, 3)
        cut_forces = turn(polar, first_cut + sector.turns[:, None]).reshape(sector.count, -1, 3)
        start, end = (loads[unknowns_of(cut, 3)].T.toarray().reshape(sector.count, -1, 3) for cut in sector.cuts)
        cut_forces += (np.roll(turn(end, -sector.angle), 1, axis=0) - start) / 2
        sizes = np.abs(loads.data)
        surface = self._free_surface(np.unique(loads.indices[sizes > 1e-9 * sizes.max(initial=0)] // 3))
        return SweptField(self._recovery, amplitudes.transpose(2, 0, 1), surface, cut_forces), residual

    def _free_surface(self, loaded: np.ndarray) -> FreeSurface:
        """The free surface under loads on these nodes. Loads that leave the same faces free share one."""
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
        """The amplitudes of rigid motions, as `volume_weighted` gives them: axial shift and spin; shift and tilt."""
        sector, basis, heights = self.sector, self.shapes.basis, self.sector.heights
        x, y = sector.section.mesh.points.T / sector.mesh.size
        zero, one = 0 * x, 1 + 0 * x
        fields = [(zero, zero, one), (-y, x, zero), (one, 1j * one, zero), (zero, zero, -x - 1j * y)]
        on_section = np.array(fields).transpose(0, 2, 1).reshape(len(fields), -1)
        areas = np.repeat(nodal_volumes(section_body(self.body, sector)), 3)
        lengths = interval_shares(heights, heights[:1], heights[-1:], self._order)[0]

        along = np.zeros((4, len(heights), len(fields)), complex)  # (motion, layer, field)
        along[0, :, 0] = along[1, :, 1] = 1
        along[2, :, 2] = along[3, :, 3] = np.exp(1j * sector.turns)
        along[3, :, 2] = np.exp(1j * sector.turns) * heights / sector.mesh.size
        amplitudes = along @ np.linalg.solve(basis.T @ basis, (on_section @ basis).T).T
        weights = along * lengths[:, None] @ (on_section * areas @ basis)
        return [(amplitudes[pair].reshape(2, -1).T, weights[pair].reshape(2, -1).T) for pair in (slice(2), slice(2, 4))]


class SweptInfluence(Compliance):
    """The compliance of a swept body among one group of `loads` (unknown, load)."""

    def __init__(self, body: SweptBody, loads: sparse.csc_array) -> None:
        self._body, self._loads, self._projected = body, loads, body.projected(loads)
        self._system = body.factorised()
        condensed, self._state = self._system.reduce(self._projected)
        patterns = principal_patterns(condensed)
        solve = self._system.harmonics.solve
        self._motions = [solve(harmonic, patterns) for harmonic in range(body.sector.count // 2 + 1)]
        spectrum = [(patterns.T @ motions.view(float)).view(complex) for motions in self._motions]
        local = np.sum([block.T @ block for block in self._state], axis=0)
        super().__init__(body.sector, np.array(spectrum), [patterns.T @ condensed], [local])

    def field(self, sizes: np.ndarray, group: int = 0) -> tuple[CyclicField, float]:
        spectrum = np.fft.rfft(self._mix[group] @ sizes.T)
        kept = np.fft.irfft(np.column_stack([*map(np.matmul, self._motions, spectrum.T)]), self.sector.count)
        amplitudes = self._system.expand(kept, [block @ sizes.T for block in self._state])
        return self._body.field(amplitudes, self._loads @ sparse.csc_array(sizes.T), self._projected @ sizes.T)
