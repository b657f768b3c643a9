"""Phrases that messages share."""

from collections.abc import Iterable


def counted(number: int, unit: str) -> str:
    """`1 line`, or `2 lines`."""
    return f"{number} {unit}{'' if number == 1 else 's'}"


def listed(words: Iterable[object]) -> str:
    """`a`, `a and b`, or `a, b and c`."""
    *first, last = map(str, words)
    return f"{', '.join(first)} and {last}" if first else last
