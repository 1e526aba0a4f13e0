"""The CalculiX models of a gearbox, both in the first position of its mesh cycle."""

from analytic.errors import InputError
from analytic.parts.stages.gearbox import Gearbox
from fem_check.case.tables.gearbox import GearboxCase, ModesSection
from fem_check.export.contact_model import ContactModel
from fem_check.export.gearbox import flat_stage
from fem_check.export.modal_deck import SpringModel, spring_model
from fem_check.models.gearbox.model import GearboxModel

_MODES = (
    "A planetary stage about its loaded state. Each point that touches there is a spring.",
    "Motions that nothing holds, such as a planet's along its pin, come first, at nearly 0 Hz.",
)


def contact_export(case: GearboxCase, box: Gearbox, density: float) -> ContactModel:
    """The 2D stage with its contacts. A 3D case is taken in its `model.theory`."""
    refusals = {
        "gears.helix_angle": (box.train.sun.helix_angle, "is 2D, and needs spur teeth"),
        "ring_support": (case.ring_support, "has the ring clamped on its outside"),
        "support.ring": (box.ring_support != "fixed", "has the ring clamped on its outside"),
        "errors": (box.errors.turn_with_the_gears, "takes no runout"),
        "flanks": (any(form.tip_rounding for form in box.forms.values()), "takes no tip_rounding"),
    }
    for key, (present, cause) in refusals.items():
        if present:
            raise InputError(key, f"the model 'contact' {cause}; the model 'modes' takes any stage")
    return flat_stage(box, case.model.theory, density)


def modes_export(case: GearboxCase, box: Gearbox, density: float) -> SpringModel:
    """The stage linearised about its loaded state, with a spring at each point in contact."""
    box.material.require_density()
    model = GearboxModel(box, case.theory, density)
    solved = model.solved(0.0)
    count = (case.modes or ModesSection()).count
    return spring_model(solved.linearised(), model.placements(solved.position), count, _MODES)
