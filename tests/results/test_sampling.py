"""Peaks, means and harmonics from samples, against curves that are known everywhere."""

import numpy as np
import pytest

from fem_check.results.sampling import amplitudes, half_weights, headroom, periodic_weights

CURVES = {
    "parabola": lambda x: -(x**2),
    "cosine": lambda x: np.cos(3 * x),
    "lopsided tent": lambda x: np.minimum(3 * x, -0.5 * x),
    "tent on a parabola": lambda x: -np.abs(x) - x**2,
}


def uneven(count, seed=0):
    return (np.arange(count) + np.random.default_rng(seed).uniform(-0.3, 0.3, count) + 0.3) / count


@pytest.mark.parametrize("name", CURVES)
def test_headroom_covers_a_peak_wherever_it_lies_and_shrinks_with_the_steps(name):
    tops, top, excesses = np.linspace(0.4, 0.6, 41), CURVES[name](0.0), []
    for count in (12, 48):
        times = uneven(count)
        bounds = headroom(times, CURVES[name](times[:, None] - tops), np.zeros(count, bool)).bounds
        assert (bounds[np.searchsorted(times, tops) - 1, np.arange(41)] >= top - 1e-12).all()
        excesses.append(bounds.max() - top)
    assert excesses[1] <= excesses[0] / 3 + 1e-12


def test_a_tent_is_found_exactly():
    times = np.arange(6.0)
    bounds, shares = headroom(times, CURVES["lopsided tent"](times - 2.25)[:, None], np.zeros(6, bool))
    assert (bounds.max(), bounds.argmax(), shares[2, 0]) == (pytest.approx(0), 2, 0.25)


def test_lines_and_hollow_curves_have_no_headroom():
    times = uneven(9)
    values = np.column_stack([2 * times, (times - 0.5) ** 2])
    assert headroom(times, values, np.zeros(9, bool)).bounds == pytest.approx(np.maximum(values[1:], values[:-1]))


def test_no_chord_is_carried_across_a_known_kink_or_a_gap():
    times = np.arange(7.0)
    values = -np.abs(times - 3)[:, None]
    assert headroom(times, values, times == 3).bounds.max() == 0
    assert headroom(times, values, times < 0).bounds.max() > 0
    assert headroom(times, values, times < 0, np.arange(6) != 3).bounds.max() == 0


def test_a_periodic_mean_converges_and_its_halves_are_means_too():
    for count, allowed in ((12, 0.01), (96, 1e-4)):
        phases = uneven(count)
        values = 2 + np.sin(2 * np.pi * phases)
        assert periodic_weights(phases) @ values == pytest.approx(2, abs=allowed)
        first, second = half_weights(phases, np.arange(count) % 2 == 0)
        assert [first.sum(), second.sum(), first @ second] == pytest.approx([1, 1, 0])
    assert half_weights(np.zeros(1), np.ones(1, bool)) == []


def test_amplitudes_are_those_of_fouriers_series():
    phases = np.arange(8) / 8
    waves = 5 + 0.7 * np.cos(2 * np.pi * phases + 1) + 0.2 * np.sin(6 * np.pi * phases)
    assert amplitudes(phases, waves)[1:4] == pytest.approx([0.7, 0, 0.2])
    phases = np.sort(np.append(uneven(30), [0, 0.5]))
    triangle = 1 - 4 * np.abs(phases - 0.5)
    assert amplitudes(phases, triangle)[1:4] == pytest.approx(8 / np.pi**2 * np.array([1, 0, 1 / 9]), abs=1e-3)
