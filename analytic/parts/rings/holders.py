"""A ring gear's supports and its mating planets. Lengths are in mm, and angles in degrees.

A bed is an elastic foundation: its stiffness is force per length per deflection, in N/mm².
Spans run along z from the ring's front face.
"""

from dataclasses import dataclass, field

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material

Span = tuple[float, float]
USUAL_BED = 20_000.0
"""About the stiffness of one steel tooth with its share of the contact."""


@dataclass(frozen=True)
class InternalSpline:
    """A spline in the ring's teeth: a rigid hub on beds, or an elastic `hub` that is clamped in its bore.

    `backlash` is the play along the normal; None is so much that the coast flanks never touch.
    """

    span: Span
    stiffness: float | None
    hub: CutGear | None = None
    backlash: float | None = None
    form: FlankForm = field(default_factory=FlankForm)


@dataclass(frozen=True)
class Lugs:
    """External splines or lugs against a rigid housing. The bed stands for a lug and its mate together."""

    count: int
    width: float
    height: float
    pressure_angle: float
    span: Span
    stiffness: float
    backlash: float | None = None
    first_angle: float = 0.0


@dataclass(frozen=True)
class Bolts:
    """Bolts or dowels through the rim, to a rigid housing. Stiffnesses are per bolt, in N/mm."""

    count: int
    circle_diameter: float
    diameter: float
    span: Span
    stiffness: float
    axial_stiffness: float | None = None
    first_angle: float = 0.0


@dataclass(frozen=True)
class Fit:
    """A housing round the ring, with this `interference` on the diameter; a negative one is play.

    It is clamped on its outside, or at the end of a tube that runs on for `length` behind its span.
    """

    outer_diameter: float
    span: Span
    interference: float
    friction: float
    material: Material
    length: float | None = None


@dataclass(frozen=True)
class Flange:
    """A plate on the outside of the ring, flush with one face, and clamped on its `outer_diameter`."""

    outer_diameter: float
    thickness: float
    at_back: bool


@dataclass(frozen=True)
class Tube:
    """A shell on the middle of the rim, from one face to a clamped end."""

    length: float
    thickness: float
    at_back: bool


Holder = InternalSpline | Lugs | Bolts | Fit | Flange | Tube


@dataclass(frozen=True)
class Planets:
    """Rigid planets on beds, or the elastic pinion of `pair`, clamped on a rigid pin. `form` is both flanks' sum."""

    stiffness: float | None
    pair: GearPair | None = None
    form: FlankForm = field(default_factory=FlankForm)
