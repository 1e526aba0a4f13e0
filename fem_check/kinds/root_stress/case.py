"""The root-stress case file."""

from typing import Literal

from pydantic import Field

from fem_check.case.schema import Case, Section
from fem_check.case.tables.gears import ExternalSection, InternalSection, MeshLoadSection, RackSection
from fem_check.case.tables.material import MaterialSection
from fem_check.case.tables.train import PlanetSection
from fem_check.case.units import Length, Number, Stress

Flank = Literal["sun", "planet_sun", "planet_ring", "ring"]


class PublishedRow(Section):
    """Figures from elsewhere, to be shown beside ours."""

    flank: Flank
    form_factor: Number | None = None
    stress_factor: Number | None = None
    chord: Length | None = None
    radius: Length | None = None
    arm: Length | None = None
    stress: Stress | None = None


class RootStressCase(Case):
    material: MaterialSection
    gears: RackSection
    sun: ExternalSection | None = Field(None, description="Leave out the sun or the ring for a single pair")
    planet: PlanetSection
    ring: InternalSection | None = None
    load: MeshLoadSection
    published: tuple[PublishedRow, ...] = ()
