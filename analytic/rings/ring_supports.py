"""A central gear's rim, free or held by a membrane shell (docs/rim.md)."""

from collections.abc import Sequence

import numpy as np

from analytic.errors import InputError
from analytic.parts.material import Material
from analytic.parts.ring import JoinedShell, PlainRing
from analytic.parts.rings.loads import PointForce, balancing
from analytic.rings.thin_ring import ThinRing

__all__ = ["rim_compliance", "shell_reactions"]


def edge_flexibility(shell: JoinedShell, radius: float, material: Material, n: np.ndarray) -> np.ndarray:
    """Tangential and axial displacement per line load, as (n, 2, 2), for waves exp(i n theta)."""
    stretch = shell.length / (material.youngs_modulus * shell.thickness)
    wave = n * shell.length / radius
    shear = shell.length / (material.shear_modulus * shell.thickness) + stretch * wave**2 / 3
    return np.moveaxis(np.array([[shear, 0.5j * stretch * wave], [-0.5j * stretch * wave, stretch + 0 * wave]]), -1, 0)


def shell_reactions(
    ring: PlainRing,
    material: Material,
    shell: JoinedShell,
    applied: Sequence[PointForce],
    *,
    coupled: bool,
    count: int = 240,
) -> list[PointForce]:
    """The forces in N that a membrane shell puts on the ring, at `count` points round it.

        (C_ring + C_shell) q_n = -u_n,    for each harmonic n >= 2
        C_shell = [[l / (G h) + s w^2 / 3, i s w / 2], [-i s w / 2, s]],    s = l / (E h),    w = n l / R

    u is the free ring's tangential and axial displacement at the joint, and q the shell's line loads. The shell is
    l long and h thick. Equilibrium gives the harmonics 0 and 1.
    The book joins the shell at the ring's centre line, and takes the ring as rigid sideways while it bends in its
    plane and the other way round; that gives its C_n and C'_n. `coupled` drops both assumptions.
    Range: a shell under a fifth as thick as the rim; for the twist, far thinner.
    Source: Airapetov and Genkin 1973, ch. 4, tables 9 to 12. Its a4 is printed with l^4 for l.
    """
    if shell.thickness >= ring.thickness:
        raise InputError("shell.thickness", f"must be under the rim's, {ring.thickness:g} mm")
    radius = ring.mean_radius
    height = ring.face_width / 2 if coupled else 0.0
    carrying = balancing(ring, applied, count, radius, height, 0, np.ones(count))
    angles = np.array([force.angle for force in carrying])

    def joint_waves(forces: Sequence[PointForce]) -> np.ndarray:
        """Tangential and axial displacement of the joint, as (n, 2), for 2 <= n < count / 2."""
        model = ThinRing(ring, material, [force.on(ring) for force in forces], balanced=False)
        _, tangential, axial = model.displacement(angles)
        slope, _, _ = model.rotation(angles)
        return np.fft.rfft([tangential - height * slope, axial])[:, 2:-1].T

    # Both flexibilities are (n, displacement, force), in mm per N at each point.
    unit_forces = [PointForce(0, radius, height, direction) for direction in ((0, 1, 0), (0, 0, 1))]
    of_ring = np.stack([joint_waves([force]) for force in unit_forces], axis=-1)
    of_shell = edge_flexibility(shell, radius, material, np.arange(2, count // 2)) * count / (2 * np.pi * radius)
    if not coupled:
        stiffness_with_other_held = np.linalg.inv(of_shell).diagonal(axis1=1, axis2=2)
        of_shell = np.eye(2) / stiffness_with_other_held[:, None]
    free_motion = joint_waves([*applied, *carrying])
    waves = -np.linalg.solve(of_ring + of_shell, free_motion[..., None])[..., 0]
    all_waves = np.pad(waves, ((2, 1), (0, 0)))  # nothing in the harmonics 0, 1 and count / 2
    restraint = np.fft.irfft(all_waves, count, axis=0)  # (point, 2)
    return [
        PointForce(force.angle, radius, height, (0.0, force.force[1] + tangential, force.force[2] + axial))
        for force, (tangential, axial) in zip(carrying, restraint, strict=True)
    ]


def rim_compliance(ring: PlainRing, material: Material, planets: int, pressure_angle: float, radius: float) -> float:
    """Deflection of a free rim along the line of action, in mm per N/mm, under z equal planet loads.

        delta = 12 (R / h)^3 (k_w sin^2 alpha + k_v cos^2 alpha) / (pi E)
        k_w = z sum 1 / m^2,    k_v = z sum (1 + m (1 - radius / R))^2 / (n m)^2,    m = n^2 - 1,    n = z, 2z, ...

    The force acts at `radius` mm, at the `pressure_angle` alpha to the tangent there, in radians.
    Range: a thin ring that does not stretch, and 2 planets or more.
    Source: Airapetov and Genkin 1973, ch. 4, (3.3) to (3.6), with 12 / pi for its 6, and the lever's cross term
    kept.
    """
    n = planets * np.arange(1.0, 20001)
    m, arm = n**2 - 1, 1 - radius / ring.mean_radius
    k_w, k_v = planets * (1 / m**2).sum(), planets * ((1 + m * arm) ** 2 / (n * m) ** 2).sum()
    slenderness = (ring.mean_radius / ring.thickness) ** 3
    k = k_w * np.sin(pressure_angle) ** 2 + k_v * np.cos(pressure_angle) ** 2
    return float(12 * slenderness * k / (np.pi * material.youngs_modulus))
