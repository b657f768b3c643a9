"""Reads the file of a `$readmemh` or `$readmemb`, and writes it again in a form that is plain.

Simulators disagree on a file that is out of the ordinary: one stops, one warns and loads half of
it, and one says nothing. So they get only what was read here.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from frontporch.models.errors import InputError

_COMMENT = re.compile(r"(?://|#).*|/\*(?s:.*?)\*/")
_SEGMENT = re.compile(r"(?:@(\w+)|\A)([^@]*)")
"""An address, and the words that follow it."""
_UNKNOWN = re.compile(r"[xXzZ?]")
_RADIXES = {4: ("hexadecimal", "0-9a-fA-F"), 1: ("binary", "01")}
"""By the bits in a digit: the name, and the digits."""
_OTHER_FORMATS = {
    "an AMD .coe file": r"(?i)memory_initialization_(radix|vector)",
    "an Intel .mif file": r"(?i)\bCONTENT\s+BEGIN\b",
    "in Intel HEX format": r"(?m)^\s*:[0-9A-Fa-f]{10}",
    "in Motorola S-record format": r"(?m)^S[0-3][0-9A-Fa-f]{8}",
    "a Logisim image": r"\Av\d\.\d (raw|hex)",
}


@dataclass(frozen=True)
class Span:
    """The addresses that a load may fill, from `first` up or down to `last`, and a word's bits."""

    first: int
    last: int
    width: int


class Image(NamedTuple):
    """A file for the simulator, with what is odd about the user's: `warnings` lose data."""

    text: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@lru_cache(maxsize=16)  # Each trial of a design loads its memories again.
def memory_image(text: str, name: str, digit_bits: int, span: Span | None) -> Image:
    """What the file `name` loads. With no `span`, only its digits are checked."""
    plain = _COMMENT.sub(lambda comment: re.sub(r".", " ", comment[0]), text)
    _check_digits(text, plain, name, digit_bits)

    def place(offset: int) -> str:
        return f"{name}:{plain.count(chr(10), 0, offset) + 1}"

    def place_of_word(segment: re.Match[str], index: int) -> str:
        found = re.finditer(r"\S+", segment[2])
        return place(segment.start(2) + next(islice(found, index, None)).start())

    notes: dict[str, str] = {}
    warnings: dict[str, str] = {}
    if unknown := _UNKNOWN.search(plain):
        notes["x"] = f"{place(unknown.start())}: x and z digits are loaded as 0, as on an FPGA"
        plain = _UNKNOWN.sub("0", plain)
    if span is None:
        return Image("\n".join([*plain.split(), ""]), tuple(notes.values()), ())
    low, high = sorted((span.first, span.last))
    step, lines, loaded = 1 if span.first <= span.last else -1, [], 0
    for segment in _SEGMENT.finditer(plain):
        address = int(segment[1].replace("_", ""), 16) if segment[1] else span.first
        if not (words := segment[2].replace("_", "").split()):
            continue
        if not low <= address <= high:
            raise InputError(
                f"{place(segment.start())}: the address @{segment[1][:20]} is outside the memory, "
                f"which has @{low:x} to @{high:x}; addresses are hexadecimal, and count words"
            )
        room = abs(span.last - address) + 1
        words, extra = words[:room], words[room:]
        if extra:
            remarks = warnings if "".join(extra).strip("0") else notes
            remarks["long"] = (
                f"{place_of_word(segment, room)}: the memory ends here, after "
                f"{high - low + 1} words, so {len(extra)} more are left out"
            )
        if max(map(len, words)) * digit_bits > span.width:
            values = [int(word, 1 << digit_bits) for word in words]
            if "wide" not in warnings and max(values) >> span.width:
                index = next(n for n, value in enumerate(values) if value >> span.width)
                warnings["wide"] = (
                    f"{place_of_word(segment, index)}: {words[index][:40]} does not fit in the "
                    f"memory's {span.width} bits, so its upper bits are lost"
                )
            mask, form = (1 << span.width) - 1, "b" if digit_bits == 1 else "x"
            words = [format(value & mask, form) for value in values]
        lines += [f"@{min(address, address + step * (len(words) - 1)):x}", *words[::step]]
        loaded += len(words)
    if loaded <= high - low:
        notes["short"] = f"{name} fills {loaded} of the memory's {high - low + 1} words"
    return Image("\n".join([*lines, ""]), tuple(notes.values()), tuple(warnings.values()))


def _check_digits(text: str, plain: str, name: str, digit_bits: int) -> None:
    radix, digits = _RADIXES[digit_bits]
    good = rf"@[0-9a-fA-F][0-9a-fA-F_]*|[{digits}xXzZ?][{digits}xXzZ?_]*"
    if bad := re.search(rf"(?<!\S)(?!(?:{good})(?!\S))\S+", plain):
        place = f"{name}:{plain.count(chr(10), 0, bad.start()) + 1}"
        for kind, mark in _OTHER_FORMATS.items():
            if re.search(mark, text):
                raise InputError(
                    f"{place}: this is {kind}, which $readmemh and $readmemb cannot load; "
                    f"write its data as bare {radix} words, one a line"
                )
        remedy = "correct it, and part the words with spaces or line ends"
        if re.fullmatch(r"[0-9a-fA-F_]+", bad[0]):
            remedy = "correct it, or load a hexadecimal file with $readmemh"
        raise InputError(f"{place}: {bad[0][:40]!r} is not a {radix} word; {remedy}")
    if not re.search(r"(?<!\S)[^@\s]", plain):
        raise InputError(f"{name}:1: there are no words in it; write the memory's contents there")
