"""The kinematics of the precessional drive."""

import numpy as np
import pytest

from analytic.dynamics.precession import Crown


def test_axial_sliding_is_the_derivative_of_the_contact_position():
    crown, crank = Crown(41, 27, 0.21, 0.03), np.linspace(0, 6.2, 30)
    assert crown.axial(crank) == pytest.approx(crown.position(crank + 1e-9j).imag / 1e-9)
    assert abs(crown.axial(0.0, printed=True)) > 1
