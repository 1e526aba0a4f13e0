"""The public surface of `analytic`: it is listed, it explains itself, and its examples are right."""

import inspect
import re
import subprocess
import sys
from functools import cached_property
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

import analytic
from analytic import Carrier, Cheek, CutGear, GearPair, InputError, Material, carrier_book, helical

PAGE = (Path(__file__).parents[2] / "docs" / "api.md").read_text("utf-8")
SECTION = PAGE.split("## `analytic`")[1].split("\n## ")[0]
UNIT = re.compile(r"\b(mm|MPa|Hz|rad|radians|modules|dimensionless|in N)\b")
TOP = {name: getattr(analytic, name) for name in analytic.__all__}
FAMILIES = {name: item for name, item in TOP.items() if inspect.ismodule(item)}
FORMS = {f"{family}.{name}": getattr(module, name) for family, module in FAMILIES.items() for name in module.__all__}
FORMS |= {name: TOP[name] for name in ("ThinRing", "ThickRing")}


def printed_by(word, capsys):
    (example,) = [block for block in re.findall(r"```python\n(.*?)```", SECTION, re.DOTALL) if word in block]
    exec(example, {})
    return [float(number) for number in capsys.readouterr().out.split()]


def test_every_closed_form_names_its_source_and_a_unit():
    assert [name for name, form in FORMS.items() if "Source: " not in (form.__doc__ or "")] == []
    assert [name for name, form in FORMS.items() if not UNIT.search(form.__doc__)] == []


def test_every_method_of_a_closed_form_has_a_docstring():
    kinds = (property, cached_property, classmethod)
    methods = {
        f"{name}.{attribute}": member
        for name, form in FORMS.items()
        if inspect.isclass(form)
        for attribute, member in vars(form).items()
        if not attribute.startswith("_") and (inspect.isfunction(member) or isinstance(member, kinds))
    }
    assert "ThinRing.force" in methods
    assert [name for name, member in methods.items() if not member.__doc__] == []


def test_every_top_level_name_has_a_written_docstring():
    # A dataclass without one gets its signature instead.
    assert [name for name, item in TOP.items() if not item.__doc__ or item.__doc__.startswith(f"{name}(")] == []


@pytest.mark.parametrize("family", FAMILIES)
def test_page_lists_exactly_the_names_of_a_family(family):
    (row,) = [line for line in SECTION.splitlines() if line.startswith(f"| `{family}` |")]
    assert sorted(re.findall(r"`(\w+)`", row.split("|")[3])) == sorted(FAMILIES[family].__all__)


def test_names_are_imported_on_first_use():
    script = (
        "import sys, analytic, analytic.errors\n"
        "assert 'iso6336' in dir(analytic) and not hasattr(analytic, 'nothing')\n"
        "assert 'numpy' not in sys.modules\n"
        "from analytic import iso6336\n"
        "assert iso6336 is sys.modules['analytic.teeth.iso6336']"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr == ""


def test_ring_example_meets_the_textbook_pinched_ring(capsys):
    force, radius, width, thickness = 1000, 102.5, 20, 5
    deflection, stress = printed_by("ThinRing", capsys)
    stiffness = 210000 * width * thickness**3 / 12
    assert deflection == pytest.approx(-(np.pi / 8 - 1 / np.pi) * force * radius**3 / stiffness, rel=2e-3)
    assert stress == pytest.approx(-6 * force * radius / np.pi / (width * thickness**2))


def test_root_stress_example_meets_the_published_value(capsys):
    """KISSsoft 03/2017's, in doi:10.1002/we.1884."""
    assert printed_by("iso6336", capsys) == pytest.approx([113.46], rel=1e-3)


def test_pin_example_meets_the_unit_load_integrals(capsys):
    x = np.linspace(0, 52, 5201)  # from the middle: 30 mm of planet, 2 of clearance and 20 of support
    shear = np.interp(x, [0, 30, 32, 52], [0, 0.5, 0.5, 0])  # under 1 N
    moment = np.trapezoid(shear, x) - cumulative_trapezoid(shear, x, initial=0)
    bending = 2 * np.trapezoid(moment**2, x) / (210000 * np.pi * 30**4 / 64)
    shearing = 2 * np.trapezoid(shear**2, x) / (0.8864 * 210000 / 2.6 * np.pi * 15**2)  # Cowper's solid circle
    assert printed_by("Pin(", capsys) == pytest.approx([20000 * bending, 20000 * shearing], rel=1e-4)


def test_lines_of_contact_cover_the_contact_ratio_on_average():
    pair = GearPair(*(CutGear(teeth, 3, 40, 20, helix_angle=20) for teeth in (25, 40)))
    widths = [sum(np.ptp(line.edges) for line in helical.lines(pair, phase, 1)) for phase in np.arange(50) / 50]
    assert np.mean(widths) == pytest.approx(pair.contact_ratio * pair.face_width, rel=1e-3)


def test_two_cheek_formula_refuses_a_carrier_of_one():
    carrier = Carrier(3, 60, 70, 30, 25, True, 170, 32, 0, Cheek(15, 40, driven=True))
    with pytest.raises(InputError, match="two cheeks"):
        carrier_book.guided_beam_shift(carrier, Material(210000, 0.3))
