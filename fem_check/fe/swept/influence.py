"""`Influence` for a floating, swept body of high order."""

import numpy as np
from scipy import sparse

from fem_check.fe.core.field import CyclicField
from fem_check.fe.cyclic.influence import Compliance, few_patterns
from fem_check.fe.swept.body import SweptBody


class SweptInfluence(Compliance):
    """Among one group of `loads` (unknown, load)."""

    def __init__(self, body: SweptBody, loads: sparse.csc_array) -> None:
        self._body, self._loads, self._projected = body, loads, body.projected(loads)
        self._system = body.factorised()
        felt, self._state = self._system.reduce(self._projected)
        patterns = few_patterns(felt)
        solve = self._system.harmonics.solve
        self._motions = [solve(harmonic, patterns) for harmonic in range(body.sector.count // 2 + 1)]
        spectrum = [(patterns.T @ motions.view(float)).view(complex) for motions in self._motions]
        local = np.sum([own.T @ own for own in self._state], axis=0)
        super().__init__(body.sector, np.array(spectrum), [patterns.T @ felt], [local])

    def field(self, sizes: np.ndarray, group: int = 0) -> tuple[CyclicField, float]:
        spectrum = np.fft.rfft(self._mix[group] @ sizes.T)
        kept = np.fft.irfft(np.column_stack([*map(np.matmul, self._motions, spectrum.T)]), self.sector.count)
        amplitudes = self._system.expand(kept, [own @ sizes.T for own in self._state])
        return self._body.field(amplitudes, self._loads @ sparse.csc_array(sizes.T), self._projected @ sizes.T)
