"""The fonts of a figure: a small one where that will do, and installed ones for what Matplotlib's own lacks."""

import atexit
import shutil
import tempfile
from functools import cache, lru_cache
from pathlib import Path

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_DEFAULT, _SMALL = "DejaVu Sans", "DejaVu Sans Latin"
_LATIN = frozenset([*range(0x20, 0x7F), *range(0xA0, 0x100), *map(ord, "αβγδεθλμνπσφψωΔ–—†′−√≤≥")])


def small_family(text: str) -> str | None:
    """The default font cut down to Latin, if that draws the text. Embedding the whole font is most of a PDF's time."""
    default = font_manager.findfont(font_manager.FontProperties())
    if font_manager.get_font(default).family_name != _DEFAULT or not _LATIN.issuperset(map(ord, text)):
        return None
    return _SMALL if _add_small(str(default)) else None


@cache
def _add_small(source: str) -> bool:
    """Whether it could be written. Its file lasts as long as the process."""
    from fontTools import subset

    options = subset.Options(legacy_kern=True, notdef_outline=True)
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=_LATIN)
    try:
        with subset.load_font(source, options) as font:
            cutter.subset(font)
            for record in font["name"].names:
                record.string = record.toUnicode().replace(_DEFAULT, _SMALL)
            folder = tempfile.mkdtemp()
            atexit.register(shutil.rmtree, folder, ignore_errors=True)
            font.save(path := Path(folder, "latin.ttf"))
    except OSError:
        return False
    font_manager.fontManager.addfont(path)
    return True


def fallback_families(text: str) -> list[str]:
    """Few families that between them draw what the default font cannot, as far as any installed font does."""
    default = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    wanted = {ord(character) for character in set(text) if character.isprintable()}
    missing = frozenset(wanted - default.get_charmap().keys())
    return list(_covering(missing)) if missing else []


@lru_cache(16)
def _covering(missing: frozenset[int]) -> tuple[str, ...]:
    # The system is searched afresh, since Matplotlib's list is as old as its first run.
    drawn = {path: _drawn_by(path, missing) for path in sorted(font_manager.findSystemFonts())}
    families, left = [], set(missing)
    while useful := {path: len(codes & left) for path, codes in drawn.items() if codes & left}:
        best = max(useful, key=useful.__getitem__)
        codes = drawn.pop(best)
        try:
            font_manager.fontManager.addfont(best)
        except (OSError, RuntimeError, ValueError):
            continue
        families.append(FT2Font(best).family_name)
        left -= codes
    return tuple(families)


def _drawn_by(path: str, codes: frozenset[int]) -> set[int]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return set()
    is_placeholder = "lastresort" in font.family_name.lower().replace(" ", "")  # has a box for every character
    return {code for code in codes if font.get_char_index(code)} if font.scalable and not is_placeholder else set()
