"""The CalculiX contact model of a ring gear on its splined hub."""

from dataclasses import replace

from analytic.errors import InputError, within
from analytic.parts.rings.holders import InternalSpline
from fem_check.case.tables.holders import HubSection, Seat
from fem_check.case.tables.ring_gear import LoadedGearCase
from fem_check.export.contact_model import ContactModel
from fem_check.export.ring import splined_ring
from fem_check.fe.core.body import Theory
from fem_check.models.ring.model import ring_model


def contact_export(case: LoadedGearCase, density: float) -> ContactModel:
    """The ring and its hub in 2D. A 3D case is taken in plane stress; [contact.hub] defaults if it is missing."""
    loading, material = case.loading().parts, case.material.part()
    if loading.gear.helix_angle:
        raise InputError("ring.helix_angle", "the model 'contact' is 2D, and needs spur teeth")
    theory: Theory = "plane-stress" if case.model.theory == "3d" else case.model.theory
    return splined_ring(ring_model(loading, material, theory, density), _spline(case), density)


def _spline(case: LoadedGearCase) -> InternalSpline:
    loading = case.loading().parts
    for table in ("lugs", "bolts", "fit", "flange", "shell"):
        if getattr(case.contact, table, None):
            raise InputError(f"contact.{table}", "the model 'contact' is of a ring that its spline alone holds")
    (spline,) = case.contact_of(loading).parts.holders
    assert isinstance(spline, InternalSpline)
    if spline.hub:
        return spline
    with within("contact.hub"):
        hub = HubSection().part(Seat(loading.gear, case.material.part(), flat=True), spline.span)
    return replace(spline, stiffness=None, hub=hub)
