"""Finding the shapes that the section of a swept sector needs under its loads.

The sector is solved in the shapes so far, for a few harmonics and at a low order along z. The forces that this leaves
out of balance at the nodes are split into waves along z. What a wave moves is a 2D problem, and gives new shapes.
That is repeated until those corrections are as small as the tolerance lets them get.
"""

from dataclasses import replace

import numpy as np
from scipy import linalg, sparse

from fem_check.fe.core.lines import line_shapes
from fem_check.fe.cyclic.cut_system import CutSystem
from fem_check.fe.swept.section_basis import Compressor, SectionShapes
from fem_check.fe.swept.stiffness import SectionTerms, axial_terms, by_layer, joined_terms
from fem_check.fe.swept.system import SweptSystem
from meshes.transform import SweptSector, layer_heights

PHASES = (0.0, 0.4, 1.2, 2.7)
"""From one sector to the next, in the harmonics that are tried. The first stands for harmonic 2."""
SKETCHES = 3
"""Mixes of the waves in each band."""
MOST_CASES = 6
"""Mixes of the loads in each harmonic."""
MEMORY = 0.6
"""Where one round's mixes are too few for the loads, those of the round before still have this weight."""
BAND = 8.0
"""Waves within this factor of each other share a 2D factorisation."""
FACE_WEIGHT = 4.0
"""A face counts for so many layers, since stresses peak there."""
KEPT = 0.005
"""Of a round's corrections, the directions over this share of their norm are kept."""
ENOUGH, STALLED = 20.0, 0.7
"""The search ends with corrections under so many tolerances, or over this share of the last round's."""


class ShapeSearch:
    """`loads` (unknown, load) are typical ones, each at its usual size. They need not balance.

    Arrays of the trials end in (harmonic, case), and are complex.
    """

    def __init__(self, sector: SweptSector, terms: SectionTerms, loads: sparse.csc_array) -> None:
        # A load that crosses the section as z grows has short waves. Shapes that never met them give false peaks.
        order = sector.mesh.order if sector.twist else 2
        self._terms, self._angle, self._along = terms, sector.angle, axial_terms(sector.stations, order)
        self._random = np.random.RandomState(0)  # its stream never changes, so neither do stored baselines
        self._harmonics, self._whole = np.maximum(np.array(PHASES) / sector.angle, 2), joined_terms(self._along)
        self._sector, self._typical = sector, loads
        self._shares = line_shapes(layer_heights(sector.stations, order), sector.heights, order)
        on_section = by_layer(sector, loads).tocsr()
        self._loaded = np.flatnonzero(np.diff(on_section.indptr))
        squares = np.linalg.eigvalsh((on_section[self._loaded] @ on_section[self._loaded].T).toarray())
        ways = np.count_nonzero(squares > 1e-6 * squares[-1])  # in which the loads lie on the section
        self._cases, self._remembers = int(np.clip(ways // 2, 2, MOST_CASES)), ways > 2 * MOST_CASES or sector.twist
        weights = np.pad(np.ones(self._whole.shape[1] - 2), 1, constant_values=FACE_WEIGHT)
        self._weights = np.sqrt(weights / weights.sum())

        section, (squares, waves) = sector.section, linalg.eigh(self._whole[3], self._whole[0])
        lowest = 0.3 / np.ptp(np.linalg.norm(section.mesh.points[section.cuts[0]], axis=1))
        bands = np.rint(np.log(np.maximum(squares / lowest**2, 1)) / np.log(BAND**2))
        solid = replace(section, mesh=replace(section.mesh, points=np.pad(section.mesh.points, ((0, 0), (0, 1)))))
        self._filters = [waves[:, bands == band] @ waves[:, bands == band].T for band in np.unique(bands)]
        self._sections = [
            CutSystem(solid, (terms.plain + (lowest * BAND**band) ** 2 * terms.sloped).tocsr())
            for band in np.unique(bands)
        ]
        self._solvers = [[own.solver(harmonic, np.empty(0)) for harmonic in self._harmonics] for own in self._sections]
        self._compressor = Compressor(section, terms, self._sections[0])

    def shapes(self, tolerance: float, guess: np.ndarray | None = None) -> tuple[SectionShapes, float]:
        """And the last corrections over what is enough: more than 1 if it stalled. `guess` is an earlier `sample`."""
        before, last = np.empty((self._terms.plain.shape[0], 0)), np.inf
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
        """(loaded unknown, layer, harmonic, case). Mixed anew each round, so the shapes meet unseen ones."""
        phases = np.exp(2j * np.pi * self._random.rand(self._typical.shape[1], len(PHASES) * self._cases))
        mixed = by_layer(self._sector, self._typical @ sparse.csc_array(_real(phases))).tocsr()[self._loaded]
        mixed = _complex(mixed.toarray()).reshape(len(self._loaded), len(self._shares), -1)
        return (self._shares.T @ mixed).reshape(len(mixed), -1, len(PHASES), self._cases)

    def _round(self, shapes: SectionShapes) -> tuple[np.ndarray, np.ndarray]:
        """Real columns (unknown, column) for the trials' solutions, together of norm 1, and for their corrections."""
        basis, pushes, loads = shapes.basis, self._terms.times(shapes.basis), self._trial_loads()
        amplitudes = self._solved(SweptSystem(shapes, basis.T @ pushes, self._along, self._angle), basis, loads)
        weighted = (amplitudes * self._weights[:, None, None, None]).transpose(1, 0, 2, 3)  # (shape, layer, ...)
        strains = np.tensordot(self._compressor.strains(basis), weighted, 1)
        sizes = np.sqrt((weighted.conj() * strains).real.sum(axis=(0, 1)) * len(PHASES) * self._cases)
        solution = basis @ linalg.qr(_real((weighted / sizes).reshape(len(weighted), -1)).T, mode="economic")[1].T

        # A correction is a sum over waves. Sketched with random weights on the layers, each band gives a few columns.
        noise = _complex(
            self._random.randn(len(self._filters), len(self._weights), len(PHASES), self._cases, 2 * SKETCHES)
        )
        noise *= self._weights[:, None, None, None] / (sizes[..., None] * np.sqrt(2 * SKETCHES))
        tests = np.einsum("blm,bmhck->blhck", self._filters, noise, optimize=True)
        felt = np.einsum("tlm,blhck,mshc->tsbhk", self._whole, tests, amplitudes, optimize=True)
        left_over = -_complex((pushes @ _real(felt.reshape(*felt.shape[:2], -1))).sum(axis=0))
        left_over = left_over.reshape(len(basis), *felt.shape[2:])
        left_over[self._loaded] += np.einsum("nlhc,blhck->nbhk", loads, tests, optimize=True)
        return solution, np.hstack([self._moved(band, left_over[:, band]) for band in range(len(self._filters))])

    def _solved(self, system: SweptSystem, basis: np.ndarray, trials: np.ndarray) -> np.ndarray:
        """Amplitudes (layer, shape, harmonic, case)."""
        loads = np.tensordot(basis[self._loaded], trials, (0, 0)).transpose(1, 0, 2, 3)
        felt, state = system.reduce(_real(loads.reshape(-1, len(PHASES) * self._cases)))
        by_harmonic = zip(self._harmonics, np.hsplit(_complex(felt), len(PHASES)), strict=True)
        kept = np.hstack([system.harmonics.solve(harmonic, own) for harmonic, own in by_harmonic])
        return _complex(system.expand(_real(kept), state)).reshape(loads.shape)

    def _moved(self, band: int, loads: np.ndarray) -> np.ndarray:
        """Real columns for what the section does in a band, under `loads` (unknown, harmonic, sketch)."""
        section, turns = self._sections[band], np.repeat(np.exp(1j * self._harmonics * self._angle), SKETCHES)
        start, end, state = section.reduce(_real(loads.reshape(len(loads), -1)))
        on_cut = np.hsplit(_complex(start) + _complex(end) / turns, len(PHASES))
        moved = np.hstack([solve(own) for solve, own in zip(self._solvers[band], on_cut, strict=True)])
        return section.expand(_real(moved), _real(moved * turns), state)


def _real(values: np.ndarray) -> np.ndarray:
    """Each complex column as two real ones."""
    return np.ascontiguousarray(values).view(float)


def _complex(values: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(values).view(complex)
