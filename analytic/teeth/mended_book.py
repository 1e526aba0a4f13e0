"""From the book's tooth compliance to `completed`, one term at a time, to find which term makes it miss."""

from dataclasses import dataclass

from analytic.teeth.plane_solutions import book_contact
from analytic.teeth.tooth_compliance import PairFormulas, Tooth

CONTACT = "its contact term, which ends ten half-widths below the flank"
WEDGE = "its wedge, which bends only above a ninth of the tooth's depth"
ROOT = "its root, a half-plane under the wedge's width"
SPRINGS = "its pairs, which are independent springs that end with the path"


def mended_tooth(tooth: Tooth, roll: float) -> dict[str, float]:
    """`Tooth.book` in mm per N/mm as each term gives way to that of `Tooth.completed`, by the term's name."""
    return {WEDGE: tooth.beam(roll) + tooth.book_root(roll), ROOT: tooth.completed(roll)}


@dataclass(frozen=True)
class _Mended(PairFormulas):
    last: str = WEDGE

    def book(self, place: float, line_load: float) -> float:
        if self.last == CONTACT:
            return self.completed(place, line_load)
        teeth = zip(self.teeth, map(float, self.pair.rolls(place)), strict=True)
        return sum(mended_tooth(tooth, roll)[self.last] for tooth, roll in teeth) + book_contact(self.material)


def mended_pairs(formulas: PairFormulas) -> dict[str, PairFormulas]:
    """Formulas whose `book` takes a term, and those before it, from `completed`, by the term's name."""
    return {name: _Mended(formulas.pair, formulas.material, formulas.strain, name) for name in (WEDGE, ROOT, CONTACT)}
