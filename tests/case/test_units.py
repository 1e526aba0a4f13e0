"""Numbers and units as people type them."""

import math
from concurrent.futures import ThreadPoolExecutor

import pytest
from pydantic import TypeAdapter

from fem_check.case import units
from fem_check.case.units import BedStiffness, DiametralPitch, convert
from fem_check.workflows.loading import load

POUND_FORCE = 4.4482216152605
SPELLINGS = [
    ("N*mm", 700e3, ["700 N-m", "700 N.m", "700 N m", "700 NM", "0,7 kN-m", "700 Н·м", "70 daNm", "700 000 Nmm"]),
    ("N*mm", 304.8 * POUND_FORCE, ["1 lbf-ft", "1 ft-lb", "1 ft.lbs", "12 in.-lb.", "12 lb·in", "1 ftlb"]),
    ("MPa", 210e3, ["210000 Mpa", "210 GPA", "210 000 МПа", "2,1·10⁵ N/mm²", "2.1 x 10^5 N mm-2", "210'000 mpa"]),
    ("MPa", 9.80665, ["1 kgf/mm2", "100 kg/cm²", "1 kp/mm²", "100 кгс/см²"]),
    ("mm", 7.9375, ["5/16 in", '5/16"', "5/16″", "7,9375 мм", "7.9375 MM", "312.5 mil", "7937,5 мкм", "７.9375 ㎜"]),
    ("mm", 38.1, ["1 1/2 in", "1-1/2 in.", "1½ Inch"]),
    ("mm", -1200.5, ["-1 200,5", "−1\u202f200.5 mm", "–1.200,5", "-1,200.5", "-1’200.5", "-1.2005D+03"]),
    ("mm", 1234567, ["1.234.567", "1,234,567", "12,34,567"]),
    ("mm", 0.125, ["0,125", ",125 mm", "1,250e-1"]),
    ("N", 13.09, ["13.090", "13.090 N", "0.01309 KN"]),
    ("rpm", 1450, ["1450 1/min", "1450 min^-1", "1450 min⁻¹", "1450/min", "1450 r/min", "1450 RPM", "1 450 U/min"]),
    ("rpm", 60, ["60 об/мин", "60 rev/min", "1 rev/s", "1 Hz", f"{2 * math.pi} rad/s"]),
    ("Hz", 1, ["60 1/min", "1 s-1", "1 HZ"]),
    ("degree", 14.5, ["14½°", "14,5º", "14.5 Grad", "14.5 DEG", "14º 30’", "14.5 град", "870'"]),
    ("µm/m", 640, ["640 µε", "640 ue", "640 µstrain", "0.64 ‰", "640 um/m", "640 µin/in"]),
    ("t/mm^3", 7.85e-9, ["7 850 kg/m³", "7,85 g/cm3", "7850 кг/м³"]),
    ("kg*m^2", 0.45359237 * 0.3048**2, ["1 lb-ft²"]),
]


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("25°17'", "degree", 25 + 17 / 60),
        ("-1° 30′ 36″", "degree", -1.51),
        ("20°", "degree", 20),
        ("0.5 rad", "degree", 28.647889757),
        ("4023 N·m", "N*mm", 4023e3),
        ("4023 Nm", "N*mm", 4023e3),
        ("2 in", "mm", 50.8),
        ("2.15e6 kgf/cm²", "MPa", 210842.975),
        ("210 GPa", "MPa", 210e3),
        ("7800 kg/m3", "t/mm^3", 7.8e-9),
        ("10 %", "", 0.1),
        ("1.2 kHz", "Hz", 1200),
    ],
)
def test_units(text, unit, value):
    assert convert(text, unit) == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    ("value", "unit"),
    [
        ("3 kg", "mm"),
        ("1,500 mm", "mm"),
        ("9**9**9", "mm"),
        ("1 m**9**9", "mm"),
        ("3 mn", "mm"),
        ("5 %", "degree"),
        ("2 rad/s", "Hz"),
        ("25°75'", "degree"),
        (True, "mm"),
        (float("nan"), "mm"),
        ("1e999", "mm"),
        ([1], "mm"),
    ],
)
def test_what_is_no_such_quantity_is_refused(value, unit):
    with pytest.raises(ValueError, match=r"unit|convert|finite|ambiguous|number|minutes"):
        convert(value, unit)


def test_usual_factors_are_pints():
    for (given, unit), factor in units.USUAL.items():
        assert units._registry().Quantity(1.0, given).to(unit).magnitude == pytest.approx(factor)


@pytest.mark.parametrize(
    ("text", "unit", "value"), [(text, unit, value) for unit, value, texts in SPELLINGS for text in texts]
)
def test_spellings(text, unit, value):
    assert convert(text, unit) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("1,500 mm", "mm", "decimals or thousands"),
        ("5 mil", "degree", "ambiguous as an angle"),
        ("20 grad", "degree", "deg, or gon"),
        ("24 1/s", "rpm", "revolutions and radians"),
        ("8 Mm", "mm", "write mm"),
        ("490 mPa", "MPa", "write MPa"),
        ("500 kg", "N", "kgf"),
        ("8 1/in", "mm", "key `diametral_pitch`"),
        ("8 DP", "mm", "key `diametral_pitch`"),
        ("3 mm", "1/in", "key `module`"),
        ("16/32 DP", "1/in", "two pitches"),
        ("1/2", "mm", "needs its unit"),
        ("3 dB", "", "not known"),
        *((text, "mm", "not a number") for text in ("11/2 in", "1/0 in", "12 34", "1,23,4", "1.5.2024", "5-", "8-10")),
    ],
)
def test_doubtful_values_are_refused(text, unit, cause):
    with pytest.raises(ValueError, match=cause):
        convert(text, unit)


@pytest.mark.parametrize("value", [8, "8", "8 1/in", "8 /in", "8 DP", "8 TPI", "8 in⁻¹", "8 teeth/inch"])
def test_diametral_pitch(value):
    assert TypeAdapter(DiametralPitch).validate_python(value) == pytest.approx(8)


@pytest.mark.parametrize(
    "value", [20, "20 N/mm/µm", "20 N/(mm µm)", "20 N/(mm·µm)", "20 N/mm·µm", "20 N/mm/um", "20000 N/mm²"]
)
def test_bed_stiffness(value):
    assert TypeAdapter(BedStiffness).validate_python(value) == pytest.approx(20)


def test_spellings_reach_a_case(built_in):
    assert load(built_in("spur-pair", load={"torque": "700 N-m"})).case.load.torque == pytest.approx(700e3)
    assert load(built_in("precession", crank={"speed": "1450 1/min"})).case.crank.speed == pytest.approx(1450)


def test_threads_convert_at_once():
    prefixes = {"k": 1e3, "h": 1e2, "da": 10, "d": 0.1, "c": 0.01, "m": 1e-3}
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(lambda prefix: convert(f"1 {prefix}N*km", "N*mm"), prefixes))
    assert found == pytest.approx([1e6 * size for size in prefixes.values()])
