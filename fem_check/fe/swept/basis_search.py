"""The greedy search for a reduced basis V of section shapes that suits the loads of a swept sector.

    r = f - K V a,    (S00 + k^2 S11) du = r_k

The amplitudes a are solved for a few Fourier harmonics, at a low order along z. The residual r is split into bands of
axial wave number k. Each band is a 2D problem, whose correction du enriches V. That is repeated until the corrections
are as small as the tolerance lets them get. Random sketches stand in for the many loads and waves.
Source: Quarteroni, Manzoni and Negri 2016, Reduced Basis Methods for Partial Differential Equations; Halko, Martinsson
and Tropp 2011, Finding structure with randomness.
"""

from dataclasses import replace

import numpy as np
from scipy import linalg, sparse

from fem_check.fe.core.lines import line_shapes
from fem_check.fe.cyclic.cut_system import CutSystem
from fem_check.fe.swept.section_basis import ReducedBasis, SnapshotCompressor
from fem_check.fe.swept.stiffness import SectionTerms, axial_terms, by_layer, whole_axial_terms
from fem_check.fe.swept.system import SweptSystem
from meshes.transform import SweptSector, layer_heights

PHASES = (0.0, 0.4, 1.2, 2.7)
"""The phases from one sector to the next of the harmonics that are tried. The first stands for harmonic 2."""
SKETCHES = 3
"""Random combinations of the waves in each band."""
MOST_CASES = 6
"""Random combinations of the loads in each harmonic."""
MEMORY = 0.6
"""The weight of the round before, where one round has too few cases for the loads."""
BAND = 8.0
"""Waves within this factor of each other share a 2D factorisation."""
FACE_WEIGHT = 4.0
"""A face counts for so many layers, since stresses peak there."""
KEPT = 0.005
"""Of a round's corrections, the directions over this share of their norm are kept."""
ENOUGH, STALLED = 20.0, 0.7
"""The search ends with corrections under so many tolerances, or over this share of the last round's."""


class BasisSearch:
    """The search for one sector. `loads` (unknown, load) are typical ones at their usual sizes, and need not balance.

    Arrays of the trials end in (harmonic, case), and are complex.
    """

    def __init__(self, sector: SweptSector, terms: SectionTerms, loads: sparse.csc_array) -> None:
        # A load that crosses the section as z grows has short waves. Shapes that never met them give false peaks.
        order = sector.mesh.order if sector.twist else 2
        self._terms, self._angle, self._axial_by_cell = terms, sector.angle, axial_terms(sector.stations, order)
        self._random = np.random.RandomState(0)  # its stream never changes, so neither do stored baselines
        self._harmonics = np.maximum(np.array(PHASES) / sector.angle, 2)
        self._axial = whole_axial_terms(self._axial_by_cell)
        self._sector, self._typical = sector, loads
        self._shares = line_shapes(layer_heights(sector.stations, order), sector.heights, order)
        on_section = by_layer(sector, loads).tocsr()
        self._loaded = np.flatnonzero(np.diff(on_section.indptr))
        squares = np.linalg.eigvalsh((on_section[self._loaded] @ on_section[self._loaded].T).toarray())
        rank = np.count_nonzero(squares > 1e-6 * squares[-1])  # of the loads on the section
        self._cases, self._remembers = int(np.clip(rank // 2, 2, MOST_CASES)), rank > 2 * MOST_CASES or sector.twist
        weights = np.pad(np.ones(self._axial.shape[1] - 2), 1, constant_values=FACE_WEIGHT)
        self._weights = np.sqrt(weights / weights.sum())

        section, (squares, waves) = sector.section, linalg.eigh(self._axial[3], self._axial[0])
        lowest = 0.3 / np.ptp(np.linalg.norm(section.mesh.points[section.cuts[0]], axis=1))
        bands = np.rint(np.log(np.maximum(squares / lowest**2, 1)) / np.log(BAND**2))
        solid = replace(section, mesh=replace(section.mesh, points=np.pad(section.mesh.points, ((0, 0), (0, 1)))))
        self._filters = [waves[:, bands == band] @ waves[:, bands == band].T for band in np.unique(bands)]
        self._sections = [
            CutSystem(solid, (terms.S00 + (lowest * BAND**band) ** 2 * terms.S11).tocsr()) for band in np.unique(bands)
        ]
        self._solvers = [[cut.solver(harmonic, np.empty(0)) for harmonic in self._harmonics] for cut in self._sections]
        self._compressor = SnapshotCompressor(section, terms, self._sections[0])

    def shapes(self, tolerance: float, guess: np.ndarray | None = None) -> tuple[ReducedBasis, float]:
        """The basis, and its error as a multiple of what is enough, which exceeds 1 if the search stalled.

        `guess` holds the `snapshots` of an earlier basis.
        """
        before, last = np.empty((self._terms.S00.shape[0], 0)), np.inf
        shapes = self._compressor.shapes(before if guess is None else guess, tolerance)
        while True:
            solution, corrections = self._round(shapes)
            error = np.sqrt(self._compressor.strains(corrections).trace())
            done = error < ENOUGH * tolerance or not error < STALLED * last
            least, last = tolerance if done else max(tolerance, KEPT * error), error
            shapes = self._compressor.shapes(np.hstack([solution, corrections, MEMORY * before]), least)
            if done:
                return shapes, float(error / (ENOUGH * tolerance))
            if self._remembers:
                before = np.hstack([solution, corrections])

    def _trial_loads(self) -> np.ndarray:
        """Loads (loaded unknown, layer, harmonic, case), drawn anew each round so that the basis meets unseen ones."""
        phases = np.exp(2j * np.pi * self._random.rand(self._typical.shape[1], len(PHASES) * self._cases))
        mixed = by_layer(self._sector, self._typical @ sparse.csc_array(_real(phases))).tocsr()[self._loaded]
        mixed = _complex(mixed.toarray()).reshape(len(self._loaded), len(self._shares), -1)
        return (self._shares.T @ mixed).reshape(len(mixed), -1, len(PHASES), self._cases)

    def _round(self, shapes: ReducedBasis) -> tuple[np.ndarray, np.ndarray]:
        """Real columns (unknown, column) for the trials' solutions, together of norm 1, and for their corrections."""
        basis, forces, loads = shapes.basis, self._terms.times(shapes.basis), self._trial_loads()
        amplitudes = self._amplitudes(shapes, basis.T @ forces, loads)
        weighted = (amplitudes * self._weights[:, None, None, None]).transpose(1, 0, 2, 3)  # (shape, layer, ...)
        strains = np.tensordot(self._compressor.strains(basis), weighted, 1)
        sizes = np.sqrt((weighted.conj() * strains).real.sum(axis=(0, 1)) * len(PHASES) * self._cases)
        solution = basis @ linalg.qr(_real((weighted / sizes).reshape(len(weighted), -1)).T, mode="economic")[1].T

        # The residual is sketched with random weights on the layers, so each band gives a few columns. The indices are
        # b band, l and m layers, h harmonic, c case, k sketch, t term, s shape and n unknown of the section:
        #     tests_blhck = sum_m filter_blm noise_bmhck
        #     r_nbhk = sum_lc tests_blhck (f_nlhc - sum_tms A_tlm (S_t V)_ns a_mshc)
        noise = _complex(
            self._random.randn(len(self._filters), len(self._weights), len(PHASES), self._cases, 2 * SKETCHES)
        )
        noise *= self._weights[:, None, None, None] / (sizes[..., None] * np.sqrt(2 * SKETCHES))
        tests = np.einsum("blm,bmhck->blhck", self._filters, noise, optimize=True)
        axial = np.einsum("tlm,blhck,mshc->tsbhk", self._axial, tests, amplitudes, optimize=True)
        residual = -_complex((forces @ _real(axial.reshape(*axial.shape[:2], -1))).sum(axis=0))
        residual = residual.reshape(len(basis), *axial.shape[2:])
        residual[self._loaded] += np.einsum("nlhc,blhck->nbhk", loads, tests, optimize=True)
        return solution, np.hstack([self._corrections(band, residual[:, band]) for band in range(len(self._filters))])

    def _amplitudes(self, shapes: ReducedBasis, section: np.ndarray, trials: np.ndarray) -> np.ndarray:
        """The amplitudes (layer, shape, harmonic, case) that the trial loads give. `section` is V^T S V."""
        system = SweptSystem(shapes, section, self._axial_by_cell, self._angle)
        loads = np.tensordot(shapes.basis[self._loaded], trials, (0, 0)).transpose(1, 0, 2, 3)
        condensed, state = system.reduce(_real(loads.reshape(-1, len(PHASES) * self._cases)))
        by_harmonic = zip(self._harmonics, np.hsplit(_complex(condensed), len(PHASES)), strict=True)
        kept = np.hstack([system.harmonics.solve(harmonic, part) for harmonic, part in by_harmonic])
        return _complex(system.expand(_real(kept), state)).reshape(loads.shape)

    def _corrections(self, band: int, loads: np.ndarray) -> np.ndarray:
        """The corrections du of one band as real columns, for the residual `loads` (unknown, harmonic, sketch)."""
        section, phases = self._sections[band], np.repeat(np.exp(1j * self._harmonics * self._angle), SKETCHES)
        start, end, state = section.reduce(_real(loads.reshape(len(loads), -1)))
        on_cut = np.hsplit(_complex(start) + _complex(end) / phases, len(PHASES))
        moved = np.hstack([solve(part) for solve, part in zip(self._solvers[band], on_cut, strict=True)])
        return section.expand(_real(moved), _real(moved * phases), state)


def _real(values: np.ndarray) -> np.ndarray:
    """Each complex column as two real ones."""
    return np.ascontiguousarray(values).view(float)


def _complex(values: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(values).view(complex)
