"""What the resonance of a ring depends on, by formula."""

import math

import numpy as np

from analytic.dynamics.floquet import by_contact_lines, stepped
from analytic.dynamics.inertia import annulus
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.stages.train import Train
from analytic.rings import gear_rim
from analytic.rings.ring_vibration import in_plane_frequency
from analytic.teeth import iso6336
from fem_check.kinds.resonance.ring import Ring
from fem_check.kinds.resonance.solving import mid_path_roll
from fem_check.models.ring.waves import Waves


def article(train: Train, material: Material, width: float) -> Ring:
    """The article's ring: a bare rim with the stiffness of its oval mode, at a mesh frequency not the train's."""
    pair, bare = train.ring_mesh, train.ring.rim
    ratio = pair.contact_ratio + pair.overlap_ratio
    teeth = stepped(_pair_stiffness(train, material) * pair.contact_ratio / ratio, ratio)
    rim = PlainRing(bare.inner_diameter, bare.outer_diameter, width)
    compliance = rim.mean_radius**3 / (9 * math.pi * material.youngs_modulus * rim.in_plane_inertia)
    inertia = annulus(rim.outer_diameter, rim.inner_diameter, width, material.require_density())[1]
    meshings = train.planets * (train.sun.teeth + train.planet.teeth)
    return Ring(teeth, compliance, in_plane_frequency(rim, material, 2), inertia, meshings)


def corrected(train: Train, material: Material, width: float) -> Ring:
    """The corrected ring: Hoppe's modes carry the mass, and the curved beam gives the static compliance."""
    pair, gear, density = train.ring_mesh, train.ring, material.require_density()
    steps = train.planets * math.ceil(120 / train.planets)
    teeth = by_contact_lines(_pair_stiffness(train, material), pair.contact_ratio, pair.overlap_ratio, steps)
    stiffened, roll = gear_rim.stiffened_rim(gear, fitted=True), mid_path_roll(pair)
    rim = PlainRing(stiffened.inner_diameter, stiffened.outer_diameter, width)
    compliances = gear_rim.free_coefficients(gear, material, roll, train.planets, thick=True) / width
    mass, inertia = annulus(gear.body_diameter, gear.tip_radius + gear.root_radius, width, density)
    area = mass / (density * 2 * math.pi * rim.mean_radius)

    n = np.arange(1, max(2 * train.planets, 6) + 1)
    frequencies = np.array([0, *(in_plane_frequency(rim, material, k, area) for k in n[1:])])
    # With w = cos n theta, a fibre at `offset` from the centre line moves along it by `sliding` sin n theta.
    lean = float(gear.normal_angle(roll))
    offset = gear.base_radius / math.cos(lean) - rim.mean_radius
    sliding = (offset / rim.mean_radius * (n**2 - 1) - 1) / n
    mobilities = (math.sin(lean) ** 2 + (math.cos(lean) * sliding) ** 2) / (mass / 2 * (1 + 1 / n**2))
    waves = Waves(
        np.append(0, n),
        np.append(0, (2 * np.pi * frequencies) ** 2),
        np.append(gear.base_radius**2 / inertia, mobilities),
        (compliances + np.roll(compliances[::-1], 1)) / 2,
    )
    return Ring(teeth, compliances.sum(), waves.frequency(2), inertia, gear.teeth, waves)


def _pair_stiffness(train: Train, material: Material) -> float:
    """ISO's c' across the whole face, in N/mm."""
    return 1e3 * iso6336.single_stiffness(train.ring_mesh, material) * train.ring_mesh.face_width
