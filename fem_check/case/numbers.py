"""Numbers as people write them: with either decimal mark, in groups of thousands, or as fractions."""

import re
import unicodedata
from dataclasses import dataclass

POINT, COMMA = ".", ","

_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–‐‑", "-")
    | dict.fromkeys("’′´", "'")
    | dict.fromkeys("″”", '"')
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("·⋅∙•×", "*")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
_FRACTION = re.compile(r"(?P<sign>[-+]?)(?:(?P<whole>\d+)[ -])?(?P<above>\d+)/(?P<below>[1-9]\d*) ?(?P<unit>\D.*)?")
_DECIMAL = re.compile(
    r"""(?P<sign>[-+]?)
    (?P<digits>[.,]?\d+(?:[.,]\d+|[ ']\d{3}(?!\d))*\.?)
    (?:(?:[eE]|[dD](?=[-+])|[ ]?[*x][ ]?10(?:\^|\*\*))(?P<exponent>[-+]?\d+))?
    [ ]?(?P<unit>.*)""",
    re.VERBOSE,
)
_UNIT_START = re.compile(r"""$|[^\W\d]|[°%‰"'(\[]|1? ?/ ?[^\d ]""")
_LONGEST = 500


@dataclass(frozen=True)
class Written:
    """A number, and the unit that follows it."""

    text: str
    readings: dict[str, str]
    """The number as Python writes it, for each decimal mark with which it makes sense."""
    unit: str
    is_fraction: bool = False

    @property
    def ambiguous(self) -> bool:
        """Whether the number depends on which is the decimal mark, as with 1,234 and 1.234."""
        return len(set(self.readings.values())) > 1

    @property
    def shown_mark(self) -> str | None:
        """The decimal mark that its writer must be using, as with 0,5 or 1.234.567."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None

    def plain(self) -> str:
        """The number as Python writes it. A point marks decimals, and so does a comma that cannot mark thousands."""
        if self.ambiguous and COMMA in self.text:
            raise ValueError(
                f"the comma in {self.text!r} is ambiguous: it may mark decimals or thousands; "
                f"write {self.readings[COMMA]} or {self.readings[POINT]}"
            )
        return self.readings.get(POINT) or self.readings[COMMA]


def tidy(text: str) -> str:
    """The text with one kind of space, minus, prime and product sign, and with powers and fractions spelt out."""
    if not text.isascii():
        text = _SUPERSCRIPT.sub(r"^\g<0>", text)
        text = _VULGAR_FRACTION.sub(r" \g<0>", text)
        text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES))
        text = text.translate(_LOOKALIKES).replace("⁄", "/")
    return re.sub(r"^([-+]) ", r"\1", " ".join(text.split()))


def read_number(text: str) -> Written | None:
    """The number in the text, with whatever follows it that could be a unit; None if it is no number."""
    if len(text) > _LONGEST:
        return None
    tidied = tidy(text)
    written = _fraction(text, tidied) or _decimal(text, tidied)
    return written if written and written.readings and _UNIT_START.match(written.unit) else None


def _fraction(text: str, tidied: str) -> Written | None:
    if not (found := _FRACTION.fullmatch(tidied)):
        return None
    part = float(found["above"]) / float(found["below"])
    if part >= 1:  # 11/2 is as likely to be 1 1/2 that has lost its space
        return None
    number = f"{found['sign']}{float(found['whole'] or 0) + part!r}"
    return Written(text, {POINT: number, COMMA: number}, found["unit"] or "", is_fraction=True)


def _decimal(text: str, tidied: str) -> Written | None:
    if not (found := _DECIMAL.fullmatch(tidied)):
        return None
    exponent = f"e{found['exponent']}" if found["exponent"] else ""
    readings = {}
    for mark in (POINT, COMMA):
        if digits := _ungrouped(found["digits"], mark):
            readings[mark] = f"{found['sign']}{digits}{exponent}"
    if exponent and len(set(readings.values())) > 1:  # nobody groups the thousands of 1.234e5
        readings = {mark: number for mark, number in readings.items() if mark in found["digits"]}
    return Written(text, readings, found["unit"])


def _ungrouped(digits: str, mark: str) -> str | None:
    """The digits with a decimal point and no separators; None if `mark` cannot be their decimal mark."""
    whole, marked, decimals = digits.partition(mark)
    in_threes = r"[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*"
    in_lakhs = r"[1-9]\d?(?:,\d\d)+,\d{3}"
    if re.fullmatch(rf"\d*|{in_threes}|{in_lakhs}", whole) and re.fullmatch(r"\d*|\d{3}(?: \d{3})+", decimals):
        return re.sub(r"\D", "", whole) + (POINT if marked else "") + decimals.replace(" ", "")
    return None
