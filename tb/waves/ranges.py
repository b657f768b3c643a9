"""What pywellen reads but does not give out: the ranges of vectors, and where a file ends."""

import contextlib
import gzip
import mmap
import re
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from .vcd import commands

_RANGE = re.compile(r"(.+?)\s*\[(-?\d{1,9})(?::(-?\d{1,9}))?\]")
_GZIP, _LZ4, _LZ4_TWICE, _WRAPPED = 4, 6, 7, 254
"""The kinds of FST block that hold the hierarchy, and the one that holds a whole file."""
_NUMBER = rb"[\x80-\xff]*[\x00-\x7f]"
_FST_ENTRY = re.compile(
    rb"\xfe.(?P<scope>[^\0]*)\0[^\0]*\0|(?P<upscope>\xff)|\xfd|\xfc..[^\0]*\0%b"
    rb"|..(?P<var>[^\0]*)\0%b%b" % (_NUMBER, _NUMBER, _NUMBER),
    re.DOTALL,
)

_DAMAGE = (EOFError, IndexError, OSError, OverflowError, ValueError, struct.error, zlib.error)

Entry = tuple[str, str]
"""`scope`, `upscope` or `var`, and a name."""


def declared_ranges(path: Path) -> dict[str, tuple[int, int]]:
    """The left and right bound of each vector that states them, by its full name."""
    scopes: list[str] = []
    found: dict[str, tuple[int, int]] = {}
    with path.open("rb") as file:
        entries = {".vcd": _vcd, ".fst": _fst}.get(path.suffix.lower())
        try:
            for kind, name in entries(file) if entries else ():
                if kind == "scope":
                    scopes.append(name)
                elif kind == "upscope":
                    del scopes[-1:]
                elif match := _RANGE.fullmatch(name):
                    full_name = ".".join([*filter(None, scopes), match[1]])
                    if match[3]:
                        found[full_name] = int(match[2]), int(match[3])
                    else:  # One bit of a bus, which pywellen joins to the others.
                        bits = (int(match[2]), *found.get(full_name, ()))
                        found[full_name] = max(bits), min(bits)
        except _DAMAGE:
            pass  # The reader reports a file that is damaged.
    return found


def end_time(path: Path) -> int:
    """The last time in a VCD or FST file, at which nothing need change. 0 if it is not known."""
    with contextlib.suppress(*_DAMAGE), path.open("rb") as file:
        if path.suffix.lower() == ".vcd":
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
                at = text.rfind(b"\n#") + 2
                return int(text[at : at + 24].split()[0])
        if path.suffix.lower() == ".fst":
            head = file.read(17)
            is_wrapped = head[0] == _WRAPPED
            head = gzip.GzipFile(fileobj=file).read(25) if is_wrapped else head + file.read(8)
            return int.from_bytes(head[17:25], "big")
    return 0


def _vcd(file: BinaryIO) -> Iterator[Entry]:
    for keyword, words in commands(file):
        if (skipped := {"$scope": 1, "$upscope": 0, "$var": 3}.get(keyword)) is not None:
            yield keyword[1:], " ".join(words[skipped:])


def _fst(file: BinaryIO | gzip.GzipFile) -> Iterator[Entry]:
    while True:
        kind, length, _ = struct.unpack(">BQQ", file.read(17))
        if kind in (_GZIP, _LZ4, _LZ4_TWICE) or length < 16:
            break
        if kind == _WRAPPED:
            file = gzip.GzipFile(fileobj=file)
        else:
            file.seek(length - 16, 1)
    data = file.read(max(length - 16, 0))
    if kind == _LZ4_TWICE:
        data = _lz4(re.sub(b"^" + _NUMBER, b"", data))
    for entry in _FST_ENTRY.finditer(gzip.decompress(data) if kind == _GZIP else _lz4(data)):
        if entry.lastgroup:
            yield entry.lastgroup, entry[entry.lastgroup].decode(errors="replace")


def _lz4(data: bytes) -> bytes:
    """One LZ4 block: runs of literals, each followed by a copy of earlier output."""
    out, at = bytearray(), 0

    def extended(count: int) -> int:
        nonlocal at
        more = count == 15
        while more:
            count, more, at = count + data[at], data[at] == 255, at + 1
        return count

    while at < len(data):
        token, at = data[at], at + 1
        count = extended(token >> 4)
        out += data[at : at + count]
        back, at = int.from_bytes(data[at + count : at + count + 2], "little"), at + count + 2
        if back:
            count = extended(token & 15) + 4
            start = len(out) - back
            out += (out[start : start + count] * (count // back + 1))[:count]
    return bytes(out)
