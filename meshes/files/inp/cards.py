"""The syntax of a deck: keyword lines with their data lines, continuations and included files."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from meshes.files.mesh_file import FormatError

LARGEST_LABEL = 2**31 - 1
_MOST_INCLUSIONS = 50
"""How often one file may be included, and how deep files may lie within each other."""
_TAKE_INPUT = ("INCLUDE", "NODE", "ELEMENT", "NSET", "ELSET")
_FLAGS = ("GENERATE", "INTERNAL", "UNSORTED", "SHIFT", "COMPOSITE", "NLGEOM", "PERTURBATION")


@dataclass
class Card:
    """A keyword line with its data lines.

    `keyword` and the keys of `options` are in capitals, without spaces. A blank field of a row is ''.
    """

    keyword: str
    title: str
    """The keyword as messages spell it, such as *SOLID SECTION."""
    options: dict[str, str]
    place: str
    rows: list[list[str]] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.title} at {self.place}"

    def option(self, key: str) -> str:
        """The value of a parameter that must be given."""
        if not (value := self.options.get(canonical(key))):
            raise FormatError(f"it lacks the parameter {key}")
        return value

    def allow(self, *keys: str) -> None:
        """Refuse any other parameter, since it may change what the card means."""
        if others := [key for key in self.options if key not in map(canonical, keys)]:
            raise FormatError(f"the parameter {others[0]} is not supported")

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise FormatError(f"{self}: {error}") from None


def canonical(word: str) -> str:
    return "".join(word.split()).upper()


def label(word: str) -> int:
    """The number of a node or an element, or a count of them."""
    try:
        value = int(word)
    except ValueError:
        raise FormatError(f"'{word}' is not a whole number") from None
    if abs(value) > LARGEST_LABEL:
        raise FormatError(f"{value} is too large; numbers of nodes and elements end at {LARGEST_LABEL}")
    return value


def labels(row: list[str], *defaults: int) -> list[int]:
    """One whole number for each of `defaults`, which stand in for blank fields."""
    padded = row + [""] * len(defaults)
    return [label(word) if word else default for word, default in zip(padded, defaults, strict=False)]


def reals(row: list[str], count: int) -> list[float]:
    """A row's first `count` fields as numbers. Blank ones are zero."""
    values = [0.0] * count
    for index, word in enumerate(row[:count]):
        try:
            values[index] = float(word.upper().replace("D", "E") or 0)
        except ValueError:
            raise FormatError(f"'{word}' is not a number") from None
        if not math.isfinite(values[index]):
            raise FormatError(f"'{word}' is not a finite number")
    return values


def read_cards(path: Path) -> list[Card]:
    cards: list[Card] = []
    _read([path], cards, [])
    return cards


def included_files(path: Path) -> list[Path]:
    included: list[Path] = []
    with suppress(FormatError, OSError):  # reading the mesh will report it
        _read([path], [], included)
    return included


def _read(chain: list[Path], cards: list[Card], included: list[Path]) -> None:
    """Read the last file of `chain`, in which each file includes the next, and add to the two lists."""
    where = f" of {chain[-1].name}" if len(chain) > 1 else ""
    for number, line in _logical_lines(chain[-1]):
        fields = _fields(line)
        if line.startswith("*"):
            card = _card(fields, f"line {number}{where}")
            if card.keyword != "INCLUDE":
                cards.append(card)
            if card.keyword == "INCLUDE" or (card.keyword in _TAKE_INPUT and "INPUT" in card.options):
                with card.named_in_errors():
                    included.append(_find(card.option("INPUT").replace("\\", "/"), chain, included))
                _read([*chain, included[-1]], cards, included)
        elif cards and fields:
            cards[-1].rows.append(fields)
        elif fields:
            cards.append(Card("HEADING", "the text before the first keyword", {}, f"line {number}{where}"))


def _find(name: str, chain: list[Path], included: list[Path]) -> Path:
    """An included file: beside the main deck, as the solvers do, or else beside the file that names it."""
    places = [chain[0].parent / name, chain[-1].parent / name]
    found = next((place for place in places if place.is_file()), None)
    if found is None:
        raise FormatError(f"cannot include {places[0]}: there is no such file")
    if any(found.samefile(outer) for outer in chain):
        raise FormatError(f"{found.name} includes itself: {' > '.join(p.name for p in [*chain, found])}")
    found = found.resolve()
    if max(len(chain), included.count(found)) >= _MOST_INCLUSIONS:
        raise FormatError(f"{found.name} is included over {_MOST_INCLUSIONS} times or levels deep")
    return found


def _logical_lines(path: Path) -> list[tuple[int, str]]:
    """Numbered lines without comments, each keyword line joined with its continuations."""
    lines: list[tuple[int, str]] = []
    open_keyword = False
    for number, raw in enumerate(path.read_text("utf-8-sig", "replace").split("\n"), 1):
        line = raw.strip()
        if not line or line.startswith("**"):
            continue
        # Many decks end a keyword line with a comma and go on with data.
        if open_keyword and not line.startswith("*") and ("=" in line or canonical(line.split(",")[0]) in _FLAGS):
            number, start = lines.pop()
            line = start + line
        lines.append((number, line))
        open_keyword = line.startswith("*") and line.endswith(",")
    return lines


def _fields(line: str) -> list[str]:
    """Split at the commas outside quotes, without the quotes and without blank fields at the end."""
    pieces = line.split('"')
    pieces[::2] = [piece.replace(",", "\n") for piece in pieces[::2]]
    fields = [word.strip() for word in "".join(pieces).split("\n")]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _card(fields: list[str], place: str) -> Card:
    pairs = (word.partition("=") for word in fields[1:] if word)
    options = {canonical(key): value.strip() for key, _, value in pairs}
    return Card(canonical(fields[0][1:]), " ".join(fields[0].upper().split()), options, place)
