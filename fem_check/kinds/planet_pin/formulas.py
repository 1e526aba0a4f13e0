"""The closed forms for a pin under the assumed pressure, and the causes of their misses."""

from collections.abc import Mapping

from analytic.carriers import pin as book
from analytic.parts.carriers.pin import Pin
from analytic.parts.material import Material
from fem_check.results.causes import NOT_ISOLATED, named_causes
from fem_check.results.records import Quantity
from fem_check.results.study import Reference

_SOURCES = {
    "book": "Airapetov & Genkin 1973, ch. 7",
    "completed": "With shear throughout, and k_w at the wrap angle and for the wall",
}
_SHORT = 4
"""The length, in diameters, up to which a test shows that beam theory misses because the pin is short."""


def references(
    pin: Pin, material: Material, force: float, wrap_angle: float, fe: Mapping[str, Quantity]
) -> list[Reference]:
    """The formulas in µm, under `force` in N over `wrap_angle` in degrees. `fe` serves only to judge causes."""
    microns, nu = 1e3 * force, material.poissons_ratio  # from mm/N

    def row(model: str, name: str, compliance: float, why: str) -> Reference:
        return Reference(model, name, microns * compliance, _SOURCES[model], if_missed=why)

    def lacking(name: str, compliance: float, terms: Mapping[str, float]) -> Reference:
        """A formula of the book, and the `terms` in mm/N that complete it."""
        shown = {words: microns * term for words, term in terms.items()}
        return row("book", name, compliance, named_causes(shown, fe[name].value - microns * compliance, "µm"))

    is_short = 2 * pin.half_length < _SHORT * pin.outer_diameter
    short = "The pin is too short for beam theory." if is_short else NOT_ISOLATED
    mid_bending = book.bending(pin, material, mid_span=True)
    mid_shear = book.timoshenko_shear(pin, material, mid_span=True)
    gap_shear, shear = book.gap_shear(pin, material), book.timoshenko_shear(pin, material)
    printed = book.contact(pin, material)
    at_wrap = book.contact(pin, material, book.contact_factor(wrap_angle, nu))
    of_wall = book.contact(pin, material, book.wall_contact_factor(wrap_angle, nu, pin.hollowness))
    contact_terms = {
        "k_w at this wrap, in place of 4.3": at_wrap - printed,
        "a wall in place of a solid disc": of_wall - at_wrap,
    }
    rows = [
        row("book", "bending", book.bending(pin, material), short),
        lacking("shear", gap_shear, {"the shear of the whole pin, not of the clearances alone": shear - gap_shear}),
        lacking("deflection_mid", mid_bending, {"shear, which the book's figure leaves out": mid_shear}),
        lacking("contact", printed, contact_terms),
    ]
    if pin.inner_diameter:
        ring = f"{NOT_ISOLATED} The formula is that of a pinched ring."
        for place, length in (("mid", pin.planet_width), ("end", 2 * pin.support_width)):
            for name in ("ovalisation", "widening"):
                value = book.ovalisation(pin, material, length, across=name == "widening")
                rows.append(row("book", f"{name}_{place}", value, ring))
    return [
        *rows,
        row("completed", "shear", shear, short),
        row("completed", "deflection_mid", mid_bending + mid_shear, NOT_ISOLATED),
        row("completed", "contact", of_wall, f"{NOT_ISOLATED} The formula is for plane strain."),
    ]
