"""The cells of a CSV file as values: their radix, and their unknown bits."""

import re
from collections.abc import Sequence

RADIXES = {"binary": 2, "octal": 8, "unsigned": 10, "signed": 10, "hex": 16}
"""By the names that Vivado gives them."""

_MARKED = {
    "hex": re.compile(r"(?:0x|\d*'h|h)([\da-fxz]+)|([\da-fxz]+)h"),
    "binary": re.compile(r"\d*'b([01xz]+)"),
}
_WORDS = {"true": "1", "false": "0", "high": "1", "low": "0", "u": "x"}
_DIGITS = re.compile(r"-?[0-9a-fxz]+")
_WHOLE = re.compile(r"([01])[.,]0*(?:e\+0+)?")


def _unmarked(text: str) -> tuple[str, str | None]:
    """The digits of a cell, and the radix that it is marked with."""
    for radix, pattern in _MARKED.items():
        if marked := pattern.fullmatch(text):
            return marked[marked.lastindex or 0], radix
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else _WORDS.get(text, text), None


def is_whole_number(text: str) -> bool:
    """Whether a cell may be a digital value, in some radix."""
    return bool(_DIGITS.fullmatch(_unmarked(text)[0]))


def value_of(text: str, radix: str, width: int) -> tuple[int, int]:
    """A value and the mask of its unknown bits. Raises `ValueError` if it is none of `width`."""
    digits, marked = _unmarked(text)
    base, mask = RADIXES[marked or radix], (1 << width) - 1
    if not _DIGITS.fullmatch(digits):
        raise ValueError(text)
    if not digits.strip("xz"):
        return 0, mask
    unknown = 0
    if base != 10 and ("x" in digits or "z" in digits):
        unknown = int("".join(f"{base - 1:x}" if d in "xz" else "0" for d in digits), base)
        digits = digits.replace("x", "0").replace("z", "0")
    value = int(digits, base)
    if not (-(1 << width - 1) if radix == "signed" else 0) <= value <= mask:
        raise ValueError(text)
    return value & mask, unknown & mask


def radix_of(texts: Sequence[str], width: int | None) -> str | None:
    """The radix that a column's cells show, where the file states none. None if several fit.

    Tools pad binary and hexadecimal to the width of the bus, and do not pad decimal.
    """
    plain = [d for d, marked in map(_unmarked, texts) if not marked and d.strip("xz")]
    lengths, letters = {len(digits) for digits in plain}, set("".join(plain))
    is_padded = any(len(digits) > 1 and digits[0] == "0" for digits in plain)
    if len(lengths) == 1 and letters <= set("01xz"):
        if lengths == {width} or (width is None and is_padded and min(lengths) > 2):
            return "binary"
    if letters & set("abcdef"):
        return "hex"
    if "-" in letters:
        return "signed"
    if len(lengths) != 1 or lengths == {1}:
        return "unsigned"
    if width is None:
        return None if is_padded else "unsigned"
    if lengths != {(width + 3) // 4}:
        return "unsigned"
    # Padded decimal could look the same only if its largest number is no longer.
    is_as_long = len(str((1 << width) - 1)) == min(lengths)
    return "hex" if is_padded and not is_as_long else None
