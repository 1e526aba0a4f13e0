"""The closed forms of a carrier, and the ladder from each to FE, which switches on the energy model's effects."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from analytic.carriers import carrier_book as book
from analytic.carriers.carrier_energy import Compliance, Effect, Energies, compliance
from analytic.parts.carriers.carrier import Carrier
from analytic.parts.material import Material
from fem_check.results.causes import NOT_ISOLATED, named_causes
from fem_check.results.ladder import Rung, steps
from fem_check.results.records import Quantity
from fem_check.results.study import Reference

_BOOK = "Airapetov & Genkin 1973, ch. 8"
_TWO_CHEEKS: dict[str, tuple[Callable[[Carrier, Material], float], str]] = {
    "guided-beam": (book.guided_beam_shift, "(1.1)"),
    "frame": (book.frame_shift, "(1.2), (1.3)"),
    "frame-rigid-front": (partial(book.frame_shift, rigid_front=True), "(1.2), (1.8)"),
    "plate": (partial(book.frame_shift, flexibility=book.plate_flexibility), "(1.10) to (1.16), rederived"),
    "bridge-shear": (book.bridge_shear_shift, "(2.7)"),
    "shear-and-root": (book.root_shift, "(2.27) to (2.29)"),
    "empirical": (book.empirical_shift, "(3.7)"),
}
_ONE_CHEEK = {"frame": (book.frame_shift, "(1.2), (1.7)"), "plate": _TWO_CHEEKS["plate"]}
NOTE = (
    "Every rung but the last is a closed form, and no FE. The effects interact, so the size of a step depends on "
    "their order."
)
_EFFECTS: dict[Effect, tuple[str, str]] = {
    "bending": ("Bending", "the bending of bridges or pins"),
    "shear": ("Shear", "the shear of bridges or pins"),
    "roots": ("Roots", "the give under the roots"),
    "torsion": ("Torsion", "the torsion of cheeks and hubs"),
    "distortion": ("Distortion", "the cheeks' distortion round the pins"),
    "back plate": ("Back bends", "the back cheek's bending"),
    "front plate": ("Front bends", "the front cheek's bending"),
    "plate shear": ("Cheeks shear", "the cheeks' shear across their thickness"),
}
_INCLUDED: dict[str, set[Effect]] = {
    "guided-beam": {"bending"},
    "bridge-shear": {"shear"},
    "shear-and-root": {"shear", "roots"},
    "frame-rigid-front": {"bending", "back plate"},
    "frame": {"bending", "back plate", "front plate"},
    "plate": {"bending", "back plate", "front plate"},
    "cheek-torsion": {"shear", "roots", "torsion"},
}
"""The effects that each of the book's models includes, in some form of its own."""


def in_case_units(carrier: Carrier, per_newton: Compliance, pin_load: float) -> dict[str, float]:
    """The `cheek_shift` in mm and the `wind_up` in mrad, under `pin_load` in N."""
    return {
        "cheek_shift": pin_load * per_newton.shift,
        "wind_up": 1e3 * pin_load * per_newton.travel / carrier.centre_distance,
    }


def predictions(carrier: Carrier, material: Material, pin_load: float) -> list[Reference]:
    """Every formula's `cheek_shift` in mm and `wind_up` in mrad, under the mean pin load.

    With torque leaving through both cheeks the bridges carry next to nothing, and no shift is predicted.
    """
    ours, source = in_case_units(carrier, compliance(carrier, material), pin_load), "All effects, by least energy"
    rows = []
    if not (carrier.back and carrier.back.driven):
        for model, (shift, equations) in (_TWO_CHEEKS if carrier.back else _ONE_CHEEK).items():
            rows.append(Reference(model, "cheek_shift", pin_load * shift(carrier, material), f"{_BOOK}, {equations}"))
        rows.append(Reference("energy", "cheek_shift", ours["cheek_shift"], source))
    torque = carrier.planets * carrier.centre_distance * pin_load
    return [
        *rows,
        Reference("cheek-torsion", "wind_up", 1e3 * torque * book.wind_up(carrier, material), f"{_BOOK}, (2.15)"),
        Reference("energy", "wind_up", ours["wind_up"], source),
    ]


@dataclass
class CarrierLadder:
    """The steps from each of the `references` to FE, under the mean `pin_load` in N."""

    carrier: Carrier
    energies: Energies
    pin_load: float
    references: Sequence[Reference]
    fe: Mapping[str, Quantity]

    @property
    def quantities(self) -> list[str]:
        return list(dict.fromkeys(row.quantity for row in self.references))

    def rungs(self) -> list[Rung]:
        """The rungs from beams between rigid side plates to FE. Where the book's guided beam applies, it is first."""
        rungs = self._switched_on({"bending"}, "bridges or pins that bend and twist, on rigid cheeks")
        if (guided := self._formula("guided-beam", "cheek_shift")) is not None:
            # Between rigid cheeks, a pin moves by the back cheek's share of their shift.
            wind_up = 1e3 * self.carrier.back_share * guided / self.carrier.centre_distance
            first = Rung("guided-beam", "the book's (1.1)", {"cheek_shift": guided, "wind_up": wind_up})
            rungs = [first, replace(rungs[0], effect=self._difference_in_form("guided-beam")), *rungs[1:]]
        values = {name: self.fe[name].value for name in self.quantities}
        errors = {name: self.fe[name].uncertainty for name in self.quantities}
        return [*rungs, Rung("FE", "what the energy model misses", values, errors)]

    def reason(self, row: Reference) -> str:
        """Why this formula misses, from a ladder that starts at it."""
        if row.model not in _INCLUDED:
            return NOT_ISOLATED
        included, start = _INCLUDED[row.model], row.value
        shown: dict[str, float] = {}
        if row.model == "frame" and (as_plates := self._formula("plate", row.quantity)) is not None:
            shown["cheeks that are plates, not thin free rings"] = as_plates - start
            start = as_plates
        if row.model == "cheek-torsion" and self.carrier.back is None:
            included = {"torsion", *_INCLUDED["frame"]}
        rungs = self._switched_on(included, self._difference_in_form(row.model))
        shown[rungs[0].effect] = rungs[0].values[row.quantity] - start
        shown |= steps(rungs, row.quantity)
        fe = self.fe[row.quantity]
        return named_causes(shown, fe.value - row.value, fe.unit)

    def _switched_on(self, included: set[Effect], first_effect: str) -> list[Rung]:
        """The energy model with the effects `included`, and then with each of the others in turn."""
        rungs, effects = [Rung("Beams", first_effect, self._values(included))], set(included)
        for effect, (name, words) in _EFFECTS.items():
            if effect not in included and effect in self.energies.effects:
                effects.add(effect)
                rungs.append(Rung(name, words, self._values(effects)))
        return rungs

    def _difference_in_form(self, model: str) -> str:
        """How a model of the book differs from the energy model with the same effects, in words."""
        if "front plate" in _INCLUDED[model] or "back plate" in _INCLUDED[model]:
            words = "bridges or pins of real size that twist and end at the cheeks, not thin beams through them"
        elif "roots" in _INCLUDED[model]:
            words = "fitted roots, in place of the book's"
        else:
            words = "the bridges' fillets and twist"
        return words + (", and the fitted pins" if self.carrier.back and self.carrier.pins_in else "")

    def _values(self, effects: set[Effect]) -> dict[str, float]:
        return in_case_units(self.carrier, self.energies.compliance(effects), self.pin_load)

    def _formula(self, model: str, quantity: str) -> float | None:
        return next((row.value for row in self.references if (row.model, row.quantity) == (model, quantity)), None)
