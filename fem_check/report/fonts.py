"""Finding installed fonts for the characters that Matplotlib's default font lacks."""

from functools import lru_cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font


def fallback_families(text: str) -> list[str]:
    """A short list of font families that together draw the characters of `text` which the default font cannot."""
    default = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    wanted = {ord(character) for character in set(text) if character.isprintable()}
    missing = frozenset(wanted - default.get_charmap().keys())
    return list(_covering(missing)) if missing else []


@lru_cache(16)
def _covering(missing: frozenset[int]) -> tuple[str, ...]:
    # The system is searched afresh, since Matplotlib's list is as old as its first run.
    drawn = {path: _drawn_by(path, missing) for path in sorted(font_manager.findSystemFonts())}
    families, uncovered = [], set(missing)
    while useful := {path: len(codes & uncovered) for path, codes in drawn.items() if codes & uncovered}:
        best = max(useful, key=useful.__getitem__)
        codes = drawn.pop(best)
        try:
            font_manager.fontManager.addfont(best)
        except (OSError, RuntimeError, ValueError):
            continue
        families.append(FT2Font(best).family_name)
        uncovered -= codes
    return tuple(families)


def _drawn_by(path: str, codes: frozenset[int]) -> set[int]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return set()
    is_placeholder = "lastresort" in font.family_name.lower().replace(" ", "")  # has a box for every character
    return {code for code in codes if font.get_char_index(code)} if font.scalable and not is_placeholder else set()
