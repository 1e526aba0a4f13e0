"""The load across a gear's face, on slices that are independent springs (docs/stage-formulas.md).

Forces and gaps lie along the transverse line of action. z runs from the front face to the back.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from analytic.errors import InputError, require_positive
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material
from analytic.teeth.iso_stiffness import face_stiffness

__all__ = ["FaceLoad", "body_twist", "linear_factor", "of_pair", "on_springs"]

Face = Literal["front", "back"]


class FaceLoad(NamedTuple):
    """The load across a face: `line_loads` in N/mm at `positions` in mm from the front face, both as (point,).

    `factor` is K_Hbeta, the largest line load over the mean. `approach` is in mm, at the face where torque enters.
    Range: that of `on_springs`.
    Source: the definition of K_Hbeta in ISO 6336-1:2006.
    """

    positions: np.ndarray
    line_loads: np.ndarray
    factor: float
    approach: float


def linear_factor(force: float, width: float, stiffness: float, mismatch: float) -> float:
    """K_Hbeta, dimensionless, of a gap that grows evenly by `mismatch` mm across the face.

        K = 1 + s    while s <= 1, and the whole face bears;    K = 2 sqrt(s) beyond;    s = c |f| b / (2 F)

    F is `force` in N, b is `width` in mm, and c is `stiffness` in N/(mm µm).
    Range: independent springs, on bodies that do not twist.
    Source: ISO 6336-1:2006, method C, K_Hbeta.
    """
    require_positive(force=force, width=width, stiffness=stiffness)
    if not math.isfinite(mismatch):
        raise InputError("mismatch", f"must be a number, not {mismatch:g}")
    skew = 1e3 * stiffness * abs(mismatch) * width / (2 * force)
    return 1 + skew if skew <= 1 else 2 * math.sqrt(skew)


def body_twist(gear: CutGear, material: Material, meshes: int = 1) -> float:
    """The twist of a gear's body, in mm along the line of action, per mm of face and N of force that it carries.

        twist = meshes r_base^2 / (G J),    J = pi (d_root^4 - d_body^4) / 32

    `meshes` counts the equally loaded meshes that share the torque: for a sun, its planets.
    Range: Saint-Venant torsion of the tube under the teeth, which themselves add nothing to J.
    Source: the torsion of a round shaft.
    """
    require_positive(meshes=meshes)
    polar_moment = math.pi * abs((2 * gear.root_radius) ** 4 - gear.body_diameter**4) / 32
    return meshes * gear.base_radius**2 / (material.shear_modulus * polar_moment)


def on_springs(
    force: float, width: float, stiffness: float, gaps: ArrayLike, twist: float = 0.0, torque_face: Face = "front"
) -> FaceLoad:
    """The line load w under any gap g, for `force` F in N, `width` b in mm and `stiffness` c in N/(mm µm).

        w = c max(s - g, 0),    integral of w dz = F,    s'' = twist w,    s' = 0 at the face that takes no torque

    `gaps` are in mm, as (point,), at equal steps from face to face and linear between. s is the approach, and `twist`
    is that of `body_twist`, in 1/N. Without twist the answer is exact; with it the error falls as the step squared.
    Range: independent springs of one stiffness, so a mean over the mesh cycle, and no peak at an edge.
    Source: a Winkler layer with lift-off, as in ISO 6336-1:2006, K_Hbeta.
    """
    require_positive(force=force, width=width, stiffness=stiffness)
    gaps = np.asarray(gaps, float)
    if gaps.ndim != 1 or len(gaps) < 2 or not np.isfinite(gaps).all():
        raise InputError("gaps", "must be a row of two or more numbers, from face to face")
    if not 0 <= twist < math.inf:
        raise InputError("twist", f"must be 0 or a positive number, not {twist:g}")
    if torque_face not in ("front", "back"):
        raise InputError("torque_face", f"must be 'front' or 'back', not {torque_face!r}")
    spring, step = 1e3 * stiffness, width / (len(gaps) - 1)
    from_free_face = slice(None, None, -1 if torque_face == "front" else 1)
    marched = gaps[from_free_face].tolist()

    def march(approach: float) -> tuple[float, list[float]]:
        """The whole force and the approach at every point, given the approach at the free face."""
        carried, approaches = 0.0, [approach]
        for gap, next_gap in pairwise(marched):
            closure = approach - gap
            approach += twist * step * (carried + step * spring * max(closure, 0) / 2)
            carried += step * spring * _mean_overlap(closure, approach - next_gap)
            approaches.append(approach)
        return carried, approaches

    mean_closure = force / (spring * width)
    bracket = gaps.min(), gaps.max() + 2 * mean_closure
    _, approaches = march(brentq(lambda start: march(start)[0] - force, *bracket, xtol=1e-14 * mean_closure))
    line_loads = spring * np.maximum(np.array(approaches)[from_free_face] - gaps, 0)
    return FaceLoad(
        np.linspace(0, width, len(gaps)), line_loads, float(line_loads.max() * width / force), approaches[-1]
    )


def of_pair(
    pair: GearPair,
    material: Material,
    force: float,
    *,
    mismatch: float = 0.0,
    forms: Sequence[FlankForm] = (),
    torque_face: Face | None = None,
    meshes: int = 1,
    stiffness: float | None = None,
    slices: int = 200,
) -> FaceLoad:
    """The load across a pair's face by `on_springs`, under `force` in N: the torque of this mesh over the base radius.

        g = (mismatch + sum of slopes) (z / b - 1/2) + (sum of crownings) (2 z / b - 1)^2

    `mismatch`, in mm, opens the back of the common face against its front. Of the `forms`, only slope and crowning
    act across the face. With a `torque_face` the pinion's body twists, under the torque of `meshes` such meshes.
    `stiffness` is in N/(mm µm), and by default c_gamma_beta.
    Range: that of `on_springs`. Nothing bends, and the wheel does not twist.
    Source: ISO 6336-1:2006, K_Hbeta and c_gamma_beta.
    """
    require_positive(slices=slices)
    if not math.isfinite(mismatch):
        raise InputError("mismatch", f"must be a number, not {mismatch:g}")
    shares = np.linspace(0, 1, slices + 1)
    points = np.column_stack([shares, shares])  # spans of no width
    gaps = mismatch * (shares - 0.5) + sum(form.across(points, (0, 1)) for form in forms)
    twist = 0.0 if torque_face is None else body_twist(pair.pinion, material, meshes)
    stiffness = face_stiffness(pair, material) if stiffness is None else stiffness
    return on_springs(force, pair.face_width, stiffness, gaps, twist, torque_face or "front")


def _mean_overlap(first: float, last: float) -> float:
    """The mean of max(x, 0), where x runs evenly from `first` to `last`."""
    low, high = sorted((first, last))
    if low >= 0:
        return (low + high) / 2
    return high**2 / (2 * (high - low)) if high > 0 else 0.0
