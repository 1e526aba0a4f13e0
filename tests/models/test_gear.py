"""The loads and springs of the gear models against statics."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from support.models import resultants, work
from support.parts import STEEL

from analytic.parts.gears.contact_lines import contact_lines
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.kinds.resonance import solving
from fem_check.models.gear.helical_contact import HelicalContact
from fem_check.models.gear.loaded import FlankLoad, balanced, flank_forces
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.results.refinement import Refinement


def test_a_helical_lines_loads_lie_on_their_teeth_with_the_whole_normal_force():
    pair = GearPair(CutGear(19, 3, 15, 24, helix_angle=20), CutGear(26, 3, 15, 36, helix_angle=20))
    lines = contact_lines(pair, 0.1, 4)
    model = HelicalContact(pair, STEEL, [lines], 300, 0.6, Refinement())
    helix, z = pair.pinion.base_helix_angle, np.concatenate([line.middles for line in lines])
    origins = np.concatenate([np.full(len(line.middles), line.origin) for line in lines])
    for index, (gear, hand) in enumerate(zip(pair.gears, (1, -1), strict=True)):
        assert model._teeth(index, lines) == pytest.approx(hand * (origins - origins[0]) / pair.base_pitch)
        sector, flank = model.gears[index].sector, model.gears[index].flank()
        action = PointLoads.of(model._loads(index, lines))
        forces, moments = resultants(action, sector)
        assert forces[:, 2] == pytest.approx(hand * math.sin(helix), rel=1e-3)
        assert moments[:, 2] == pytest.approx(-gear.base_radius * math.cos(helix), rel=1e-3)
        assert work(action, sector, lambda p: p * [0, 0, 1]) == pytest.approx(z * forces[:, 2], rel=1e-3)
        radii = work(action, sector, lambda p: np.hypot(p[:, :1], p[:, 1:2]) * [0, 0, 1]) / forces[:, 2]
        rolls = pair.rolls(origins + z * math.tan(helix))[index]
        half = np.ptp(flank.arcs) / (len(flank.arcs) - 1)  # a band stops at the flank's end
        reach = np.sqrt(gear.base_radius * (gear.base_radius + 2 * (flank.arcs[[0, -1]] + [half, -half])))
        assert radii == pytest.approx(np.clip(np.hypot(gear.base_radius, rolls), *reach), abs=0.1)


def test_a_barely_helical_mesh_has_the_stiffness_of_a_spur_one():
    spur, helical = (GearPair(*[CutGear(19, 3, 9, 24, helix_angle=helix)] * 2) for helix in (0, 0.1))
    arguments = (replace(STEEL, poissons_ratio=0), 3000, np.array([0.2, 0.8]), Refinement(), 0.7)
    assert solving._helical(helical, *arguments).detail.at(arguments[2]) == pytest.approx(
        solving._spur(spur, *arguments).detail.at(arguments[2]), rel=0.1
    )


@pytest.mark.parametrize(("bore", "on_pin"), [(24, True), (24, False), (0, False)])
def test_a_free_gears_reactions_are_a_cosine_pressure_or_even_and_its_root_is_read_beside_the_load(bore, on_pin):
    model = MeshedGear.plane(CutGear(18, 2, 1, bore), STEEL, "plane-stress", 0.4)
    forces = flank_forces(model, [FlankLoad(2, 7.0)])
    nodes, turns = model.body.mesh.points @ [1, 1j], np.exp(1j * np.pi * np.arange(18) / 9)[:, None]
    push, reactions = (forces @ [1, 1j] * turns).sum(), (balanced(model, forces, on_pin) - forces) @ [1, 1j] * turns
    outward = nodes * turns / abs(nodes)
    assert reactions.sum() == pytest.approx(-push)
    assert (reactions * outward.conj() ** 2).sum() == pytest.approx(-push.conjugate() * on_pin, abs=2e-3)
    stress = np.zeros((18, len(nodes), 6))
    stress[..., 0] = 10 + np.array([0, 7, 1, 4, *[0] * 14])[:, None]
    assert [model.root_tension(SimpleNamespace(stress=stress), 2, back) for back in (False, True)] == [14, 17]
