"""The loads on a ring against vector statics."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support.parts import RABA_LOADING
from support.statics import wrench

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.rings.loads import RingLoad, lumped


def test_lumped_load_is_statically_the_same():
    loads = [RingLoad(0.2, (1, 2, 3), (40, -50, 60)), RingLoad(0.9, (-2, 5, 1), (10, 20, -30))]
    first, second, whole = (wrench(load.angle, 70, 0, load.force, load.moment) for load in (*loads, lumped(loads, 70)))
    assert whole == pytest.approx(first + second)


def test_helical_ring_under_unequal_planets_is_balanced_by_loads_on_its_lines_of_action():
    gear = CutGear(50, 4, 40, 250, True, helix_angle=20)
    changes = {"working_pressure_angle": 22, "planet_span": (0, 30), "spline_span": (20, 40), "shares": (1.2, 1, 0.8)}
    loading = replace(RABA_LOADING, gear=gear, **changes)
    wrenches = [
        wrench(load.angle, load.radius, load.span[0], (load.radial, load.tangential, load.axial))
        for load in (*loading.planet_loads, *loading.spline_loads)
    ]
    assert np.sum(wrenches, axis=0) == pytest.approx(np.zeros(6), abs=1e-7 * loading.torque)
    first = loading.planet_loads[:48]
    assert [load.span[0] for load in first] == pytest.approx(30 * (np.arange(48) + 0.5) / 48)
    for loads in (first, [load for load in loading.rolling_loads(0, 1) if math.cos(load.angle) > 0.5]):
        directions = [load.angle + math.atan2(load.tangential, load.radial) for load in loads]
        assert np.exp(1j * np.array(directions)) == pytest.approx(np.exp(1j * math.radians(68)))


@pytest.mark.parametrize("advance", np.linspace(-0.3, 1.3, 9))
def test_rolling_loads_stay_on_their_lines_of_action_and_keep_the_torque(advance):
    loads, gear = RABA_LOADING.rolling_loads(advance, 1.4), RABA_LOADING.gear
    assert sum(load.tangential * load.radius for load in loads) == pytest.approx(RABA_LOADING.torque)
    for load in loads:
        heading = (
            load.angle
            + np.arctan2(load.tangential, load.radial)
            - np.radians(90 - 25.2833)
            - advance * gear.pitch_angle
        )
        assert np.exp(3j * heading) == pytest.approx(1)
        assert gear.tip_diameter / 2 <= load.radius < gear.form_radius
