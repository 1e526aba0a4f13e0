"""The figures that Gutyria et al. 2016 work out for a ring, and their Table 5 beside ours."""

import math
from collections.abc import Mapping
from typing import Literal

import numpy as np

from analytic.parts.material import Material
from analytic.rings.gutyria import GutyriaRing, Surface
from analytic.rings.ring_loading import RingLoading
from analytic.rings.stiffening import stiffening_factor
from analytic.strength import StaticStrength
from fem_check.results.records import Cell, Quantity, Table

# Section, surface, ring row, FE row. The printed cells are scrambled; the paper's text gives this order.
_TABLE_5: tuple[tuple[Literal["load", "midway"], Surface, float, float], ...] = (
    ("load", "inner", -91.7, -85.4),
    ("load", "outer", 118.1, 123.2),
    ("midway", "inner", 66.0, 72.5),
    ("midway", "outer", -45.0, -51.6),
)


def is_raba(loading: RingLoading) -> bool:
    """Whether ring and loads are those that the paper states; it gives no tooth form."""
    gear = loading.gear
    ours = (gear.teeth, gear.module, 2 * gear.root_radius, gear.body_diameter, gear.face_width, loading.planets)
    loads = (loading.tangential_force, loading.radial_force, *loading.planet_span, *loading.spline_span)
    stated = (64, 3.25, 226, 244, 97, 3, 13090, 6183, 0, 60, 75, 97)
    plain = not (loading.shares or gear.helix_angle)
    return plain and all(math.isclose(a, b, rel_tol=1e-3) for a, b in zip(ours + loads, stated, strict=True))


def table_5(loading: RingLoading, fe: Mapping[str, Quantity]) -> Table:
    model, rows = GutyriaRing.of(loading), []
    for section, surface, ring_row, fe_row in _TABLE_5:
        ours = float(model.plane_stress(model.section_forces(section), surface)) + model.section_face_stress(section)
        there = fe[f"{surface}_hoop_{section}_mean"]
        extreme = fe[f"{surface}_hoop_{'peak' if ring_row > 0 else 'min'}_mean"]
        place = f"{'At the load' if section == 'load' else 'Midway'}, {surface}"
        rows.append((place, ring_row, fe_row, ours, there.value, there.uncertainty, extreme.value, extreme.uncertainty))
    return Table(
        "table-5",
        "Table 5 of the paper beside ours: hoop stress, MPa",
        ("Place", "Paper's ring", "Paper's FE", "Our ring", "FE there", "±", "FE extreme", "±"),
        ("", *[".1f"] * 7),
        tuple(rows),
        "The printed cells are put in the order of the paper's text. Our ring is the paper's model at the same "
        "face; it differs at the load, where the printed out-of-plane moment does not follow from the loads. "
        "The paper does not say where it read its FE, so ours is given on that radius and at the extreme of "
        "that sign round the ring, as width means, inner ones nominal.",
    )


def figures(loading: RingLoading, material: Material) -> Table:
    model, gear = GutyriaRing.of(loading), loading.gear
    shell = model.antisymmetric_shell(material)
    z = np.linspace(-0.5, 0.5, 401) * gear.face_width
    rows: list[tuple[Cell, ...]] = [
        ("Torque on the ring", loading.torque / 1e3, "N·m"),
        ("Tangential force of a planet", loading.tangential_force, "N"),
        ("Radial force of a planet", loading.radial_force, "N"),
        ("Its antisymmetric couple V", abs(model.planets.bending_couple) / 1e3, "N·m"),
        ("Its antisymmetric couple W", abs(model.planets.twisting_couple) / 1e3, "N·m"),
    ]
    for surface in ("inner", "outer"):
        plane, at_face = (model.stress_cycle(surface, out_of_plane=flag) for flag in (False, True))
        rows += [
            (f"Plane stress range, {surface}", plane.range, "MPa"),
            (f"Plane stress ratio, {surface}", plane.ratio, ""),
            (f"Stress ratio at a face, {surface}", at_face.ratio, ""),
        ]
    rows += [
        ("Shell length β·b", shell.beta * gear.face_width, ""),
        ("Shell bending stress, antisymmetric spline load", float(np.abs(shell.bending_stress(z)).max()), "MPa"),
        ("Tooth stiffening factor k_I", stiffening_factor(gear.rim.thickness, gear.module), ""),
    ]
    return Table("closed-forms", "Closed-form figures", ("Figure", "Value", "Unit"), ("", ".4g", ""), tuple(rows))


def strength(loading: RingLoading, fe: Mapping[str, Quantity], yield_strength: float, factor: float) -> Table:
    model = GutyriaRing.of(loading)
    paper = max(
        model.stress_cycle(side, out_of_plane=flag).peak for side in ("inner", "outer") for flag in (False, True)
    )
    stresses: list[tuple[str, float, float | None]] = [("Paper's model", paper, None)]
    for prefix, level in (("", "FE"), ("contact_", "FE in contact")):
        if outer := fe.get(f"{prefix}outer_hoop_peak"):
            fillets = (fe[f"{prefix}fillet_stress_{place}"] for place in ("compression_side", "peak"))
            fillet = max(fillets, key=lambda quantity: abs(quantity.value))
            stresses.append((f"{level}, outer surface", abs(outer.value), outer.uncertainty))
            stresses.append((f"{level}, root fillet", abs(fillet.value), fillet.uncertainty))
    rows = []
    for label, stress, error in stresses:
        check = StaticStrength(stress, yield_strength, factor)
        unsure = abs(stress - check.allowable) < (error or 0)
        rows.append((label, stress, error, check.safety_factor, "unsure" if unsure else "yes" if check.holds else "no"))
    return Table(
        "strength",
        f"Static strength: allowable {check.allowable:.4g} MPa (yield {yield_strength:g} MPa / {factor:g})",
        ("Stress", "MPa", "±", "Factor on yield", "Holds"),
        ("", ".1f", ".1f", ".2f", ""),
        tuple(rows),
        "The paper's rule is meant for nominal stress; the fillet row applies it to a local elastic peak.",
    )
