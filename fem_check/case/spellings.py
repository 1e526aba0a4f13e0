"""Units as drawings and data sheets spell them, rewritten for Pint."""

import re
from collections.abc import Callable, Iterator

_NAME = re.compile(r"[^\W\d]+|[°%‰]")
# Names with one small power each: Pint would evaluate any arithmetic, however long it took.
_FACTOR = rf"(?:{_NAME.pattern})(?:\^-?\d)?"
_GROUP = rf"(?:{_FACTOR}|\({_FACTOR}(?:[*/ ]{_FACTOR}){{0,3}}\))"
_UNIT = re.compile(rf"(?:1/)?{_GROUP}(?:[*/ ]{_GROUP}){{0,5}}")

_LONGEST = 80

_MICROSTRAIN = "(um/m)"
_EXACT = {
    "°": "degree",
    "‰": "(mm/m)",
    "Grad": "degree",  # not a gigaradian
    "Nm": "(N*m)",
    "mNm": "(mN*m)",
    "MNm": "(MN*m)",
    "мН": "mN",
    "МН": "MN",
    "МПа": "MPa",
}
"""Names whose letter case matters."""

_SAME_IN_LOWER_CASE = "mm cm m um in inch inches ft thou deg degree degrees rad mrad rpm rps min s psi ksi kg g t"
_ANY_CASE = (
    {name: name for name in _SAME_IN_LOWER_CASE.split()}
    | {name.lower(): name for name in ("N", "daN", "kN", "Pa", "kPa", "MPa", "GPa", "Hz", "kHz", "Mpsi")}
    | {name: name for name in ("lbf", "kgf", "kip", "bar", "micron", "microns", "percent")}
    | {"nm": "(N*m)", "nmm": "(N*mm)", "ncm": "(N*cm)", "knm": "(kN*m)", "knmm": "(kN*mm)", "danm": "(daN*m)"}
    | {"kgfm": "(kgf*m)", "kgfcm": "(kgf*cm)", "kp": "kgf", "kpm": "(kgf*m)", "kgm": "kg*m", "msi": "Mpsi"}
    | dict.fromkeys(("lbft", "ftlb", "ftlbs", "ftlbf", "lbfft"), "(lbf*ft)")
    | dict.fromkeys(("lbin", "inlb", "inlbs", "inlbf", "lbfin"), "(lbf*in)")
    | {"μm": "um", "mil": "thou", "mils": "thou", "lb": "lb", "lbs": "lb", "strain": "(m/m)"}
    | dict.fromkeys(("microstrain", "microstrains", "μstrain", "ustrain", "με", "μe", "ue", "uε"), _MICROSTRAIN)
    | dict.fromkeys(("r", "rev", "revs", "u", "tr", "об"), "revolution")
    | dict.fromkeys(("dp", "tpi"), "(1/inch)")
    | {"teeth": "1"}
    | {"мм": "mm", "см": "cm", "м": "m", "мкм": "um", "град": "degree", "рад": "rad", "мин": "min", "с": "s"}
    | {"н": "N", "кн": "kN", "кгс": "kgf", "тс": "tf", "кг": "kg", "г": "g", "т": "t", "гц": "Hz", "кгц": "kHz"}
    | {"па": "Pa", "кпа": "kPa", "мпа": "MPa", "гпа": "GPa", "нм": "(N*m)", "нмм": "(N*mm)", "кнм": "(kN*m)"}
    | {"毫米": "mm", "微米": "um", "度": "degree", "兆帕": "MPa"}
)
"""Names that are tried where Pint's own reading is no unit, or is one of another kind."""

_AS_FORCE = {"lb": "lbf", "oz": "ozf", "kg": "kgf"}
_DOUBTFUL = {
    "Mm": "'Mm' is a thousand kilometres; write mm",
    "mPa": "'mPa' is a millipascal; write MPa",
    "grad": "'grad' is ambiguous; write deg, or gon for a 400th of a turn",
}


def readings(unit: str, angle: bool) -> Iterator[str]:
    """What a tidied unit may mean, the most literal first. `angle` says whether an angle is wanted."""
    if len(unit) > _LONGEST:
        return
    expression = _with_plain_operators(unit, angle)
    if not _UNIT.fullmatch(expression):
        return
    names = _NAME.findall(expression)
    for name in names:
        if name in _DOUBTFUL:
            raise ValueError(_DOUBTFUL[name])
    if angle and {"mil", "mils"} & set(names):
        raise ValueError("a mil is a thousandth of an inch, and ambiguous as an angle; write mrad or deg")

    literal = _renamed(expression, lambda name: _EXACT.get(name, name))
    customary = _renamed(literal, lambda name: _ANY_CASE.get(name.lower(), name))
    yield literal
    yield customary
    if customary != "kg":  # kg/cm² and kg·m are the old technical units, but a bare kg is a mass
        yield _renamed(customary, lambda name: _AS_FORCE.get(name, name))
    above, slash, below = customary.partition("/")
    if slash and "/" not in below:  # N/mm·µm
        yield f"{above}/({below})"


def _renamed(expression: str, rename: Callable[[str], str]) -> str:
    return _NAME.sub(lambda found: rename(found[0]), expression)


def _with_plain_operators(unit: str, angle: bool) -> str:
    """The unit with its products written as * or a space, and its powers as ^."""
    if enclosed := re.fullmatch(r"[\[(]([^()\[\]]*)[\])]", unit):
        unit = enclosed[1].strip()
    unit = re.sub(r"\"|''", "arcsecond" if angle else "inch", unit)
    if angle and unit == "'":
        return "arcminute"
    unit = unit.replace("**", "^").replace(" per ", "/").removesuffix(".")
    unit = re.sub(r" ?([*/^]) ?", r"\1", unit)
    unit = re.sub(r"\^\((-?\d)\)", r"^\1", unit)
    unit = re.sub(r"\.(?=[-*/ ])", "", unit)  # in.-lb
    unit = re.sub(r"(?<=\w) ?[-.] ?(?=[^\W\d])", "*", unit)  # N-m and N.m
    unit = re.sub(r"(?<=[^\W\d])(-?\d)", r"^\1", unit)  # mm2 and min-1
    return f"1{unit}" if unit.startswith("/") else unit
