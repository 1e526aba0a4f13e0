"""A loaded flank as ISO 6336-3 sees it."""

import math
from dataclasses import dataclass

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.teeth import iso6336


@dataclass(frozen=True)
class LoadedFlank:
    """One flank of the stage. `gear` names its gear."""

    gear: str
    part: CutGear
    pair: GearPair

    @property
    def drop(self) -> float:
        return iso6336.single_contact_drop(self.pair)

    @property
    def working_angle(self) -> float:
        """The working pressure angle in the normal section, in radians: sin alpha_wn = sin alpha_wt cos beta_b."""
        return math.asin(math.sin(self.pair.working_angle) * math.cos(self.part.base_helix_angle))

    @property
    def spur(self) -> CutGear:
        return iso6336.virtual_gear(self.part)

    def sections(self) -> dict[str, iso6336.RootSection]:
        """The root's critical section, by model. A rack's fillet is the standard's, so measuring it adds nothing."""
        part, measured = self.part, iso6336.outline_section(self.spur, self.drop)
        if part.fillet_radius:
            return {"iso": measured}
        shaped = part.internal or part.cutter_teeth
        sections = {"iso": iso6336.standard_section(part, self.drop)}
        if shaped:
            sections["iso-on-outline"] = measured
        return sections
