"""The closed forms that apply to a carrier."""

from collections.abc import Callable
from functools import partial

from analytic.carriers import carrier_book as book
from analytic.carriers.carrier_energy import Compliance, compliance
from analytic.parts.carriers.carrier import Carrier
from analytic.parts.material import Material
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
