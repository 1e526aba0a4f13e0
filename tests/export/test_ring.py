"""The exported deck of a ring on its elastic hub."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from run_calculix import solve_in_calculix
from support.models import RING_GEAR

from analytic.parts.gears.flank_form import FlankForm
from fem_check.case.tables.ring_gear import RingGearCase
from fem_check.errors import InputError
from fem_check.export.contact_deck import contact_lines
from fem_check.export.ring import _hub_sector, splined_ring
from fem_check.kinds.ring_gear.deck import contact_export
from fem_check.kinds.ring_gear.study import RingGearStudy
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.readout import FieldReader
from fem_check.workflows.export import export
from fem_check.workflows.loading import load

RING = {"teeth": 18, "module": 2, "pressure_angle": 25, "profile_shift": -0.7, "outer_diameter": 50, "face_width": 20}


def test_decks_hub_is_thinner_by_the_backlash_and_its_crowning():
    study = load(RING_GEAR | {"model": {"theory": "plane-stress"}, "contact": {"hub": {}}})
    model, (spline,) = ring_model(study.loading, study.material, study.theory, 0.5), study.contact.holders
    loose = replace(spline, backlash=0.2, form=FlankForm(crowning=0.15))

    def flank_angles(holder):
        mesh = _hub_sector(model, holder, 0.5).mesh
        flanks = (mesh.points[mesh.nodes(name)] @ [1, 1j] for name in ("back_flank", "flank"))
        return np.array([np.interp(100, np.sort(abs(one)), np.angle(one)[abs(one).argsort()]) for one in flanks])

    opened = (flank_angles(spline) - flank_angles(loose)) * study.loading.gear.base_radius
    assert opened == pytest.approx([0, 0.2 + 2 * 0.15 / 3], abs=0.01)


def case(**tables):
    head = {"schema": 1, "kind": "ring-gear", "name": "small", "ring": RING, "spline": {"span": [8, 20]}}
    loads = {"planets": {"count": 3, "tangential_force": 8000}}
    return RingGearCase.parse(head | loads | {"material": {"youngs_modulus": 200000, "poissons_ratio": 0.28}} | tables)


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (Debian: calculix-ccx) is not installed")
def test_calculix_agrees_with_our_contact(tmp_path):
    """On a mesh twice as coarse as a draft. benchmarks/calculix_ring.py holds real meshes to 3%."""
    flat = case(model={"theory": "plane-stress"}, contact={"hub": {}, "backlash": 0.01})
    loading = flat.loading().parts
    contact = flat.contact_of(loading).parts
    coarse = ring_model(loading, flat.material.part(), "plane-stress", 0.5)
    held = HeldRing(coarse, contact.planets, contact.holders, 1)
    state = held.solved()
    found = solve_in_calculix(splined_ring(coarse, contact.holders[0], 1), tmp_path / "ring")

    ours, theirs = (
        FieldReader(loading, field, None).curves().quantities(loading)
        for field in (held.field(state)[0], found.fields["ring"])
    )
    for name in ("outer_hoop_peak", "radial_lobe_amplitude"):
        assert theirs[name] == pytest.approx(ours[name], rel=0.05)
    forces = np.array(list(found.forces.values()))
    drive, coast = np.linalg.norm(forces[:, :2], axis=1).reshape(2, -1)
    assert coast.max() > 0.05 * drive.max()
    assert drive - coast == pytest.approx(held.holding.bearers[0].loads(state.forces["spline"]), abs=0.05 * drive.max())
    assert forces[:, 5].sum() == pytest.approx(loading.torque, rel=3e-3)


def test_a_3d_case_without_a_hub_is_exported_with_the_default_one(tmp_path):
    class Exporting(RingGearStudy):
        def export(self, _, density):
            return contact_export(self.case, density)

    mesh = export(Exporting(case()), tmp_path / "ring.inp", None, "draft")
    stated = contact_export(case(model={"theory": "plane-stress"}, contact={"hub": {}}), 1)
    assert (tmp_path / "ring.inp").read_text().splitlines()[:-1] == "\n".join(contact_lines(stated)).splitlines()
    assert list(mesh.regions) == ["ring", "hub"]
    for other in ("ring.msh", "ring.vtu"):
        assert len(export(Exporting(case()), tmp_path / other, None, "draft").points) == len(mesh.points)


@pytest.mark.parametrize(
    ("tables", "field"),
    [
        ({"contact": {"bolts": {"count": 8}}}, "contact.bolts"),
        ({"contact": {"hub": {}, "lugs": {"count": 8}}}, "contact.lugs"),
        ({"contact": {"backlash": 4}}, "contact.backlash"),
        ({"ring": RING | {"helix_angle": 5}}, "ring.helix_angle"),
    ],
)
def test_other_rings_are_refused(tables, field):
    with pytest.raises(InputError) as caught:
        contact_export(case(**tables), 1)
    assert caught.value.field == field
