"""The peak stress of a ring against a second derivation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import fft
from support.parts import BRONZE, RABA_LOADING, SMALL_LOADING

from analytic.rings.peak_stress import FITTED, Constants, peak_stress
from analytic.shells.shell import Band, Shell

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


@pytest.mark.parametrize("loading", [RABA_LOADING, SMALL_LOADING, replace(RABA_LOADING, planet_span=(30, 90))])
@pytest.mark.parametrize("k", [FITTED, Constants(0.1, 0.3, 0.2, 0.1, 0.9, 0.7, 0.2, 1, 0.3, 1)])
def test_peak_stress_is_its_documented_sum_with_the_steady_parts_found_as_means(loading, k):
    gear, rim, (start, end) = loading.gear, loading.gear.rim, loading.planet_span
    ring, b, h, radius = loading.on_ring(rim, BRONZE), rim.face_width, rim.thickness, rim.mean_radius
    spaces = np.array(
        [loading.first_tooth_angle + (load.tooth + 0.5) * gear.pitch_angle for load in loading.planet_loads]
    )
    membrane = ring.hoop_stress(spaces, 0)
    kept = 1 - k.relief - k.teeth * gear.covered_share - k.thin * gear.module / h
    means = membrane + kept * (ring.hoop_stress(spaces, h / 2) - membrane)
    z, fine = np.linspace(0, b, 41), b * (np.arange(4000) + 0.5) / 4000
    waves = np.pi * np.arange(1, 31) / b
    series = fft.dct(((fine > start) & (fine < end)) * b / (end - start))[1:31] / 4000
    smoothed = np.cos(np.outer(z, waves)) @ (series / (1 + (waves * k.reach * h) ** 2))
    lean = 4 * ((start + end) / 2 - b / 2) * (z - b / 2) / b**2
    factor = 1 + (k.local + k.short * h * loading.planets / radius) * smoothed
    factor += (k.middle + k.twist * lean) / (1 + radius * h / b**2)
    per_length = loading.planets * loading.radial_force / (2 * np.pi * radius)
    spans = np.array([loading.planet_span, loading.spline_span]) - b / 2
    twisting = per_length * radius * spans.mean(axis=1).sum()  # bends the ring evenly, as Biezeno found
    sideways = -(ring.moment(spaces[means.argmax()])[0] + twisting) * (z - b / 2) * 12 / (h * b**3)
    shell = Shell(rim, BRONZE, [Band(*span, per_length / np.ptp(span)) for span in spans])
    swelling = E * (shell.deflection(z - b / 2) - shell.deflection(fine - b / 2).mean()) / radius
    swelling += NU * shell.bending_stress(z - b / 2)
    peak = (means.max() * factor + k.sideways * sideways + k.swelling * swelling).max()
    assert peak_stress(loading, BRONZE, k) == pytest.approx((means.max(), peak), rel=5e-4)
