"""The errors that mean "the run could not be made". A failed check is a finding, not an error."""

import math
from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Real
from typing import TypeVar

T = TypeVar("T")


class FrontporchError(Exception):
    """The run could not be made. The message stands alone: commands print it and exit with 2."""


class InputError(FrontporchError, ValueError):
    """A value or a file cannot be used. The message names the value and the remedy."""


def one_of(what: str, value: T, choices: Iterable[T]) -> T:
    """Return `value` if it is among `choices`; otherwise refuse it and list them."""
    choices = list(choices)
    if value in choices:
        return value
    names = [str(choice) for choice in choices]
    close = get_close_matches(str(value), names, n=1, cutoff=0.75)
    hint = f" (did you mean {close[0]}?)" if close else ""
    raise InputError(f"unknown {what} {value!r}{hint}; use one of: {', '.join(names)}")


def in_range(what: str, value: int, low: int, high: int) -> int:
    """Return `value` if it is a whole number from `low` to `high`; otherwise refuse it."""
    if not isinstance(value, int) or isinstance(value, bool) or not low <= value <= high:
        raise InputError(f"{what} is {value!r}; use a whole number from {low} to {high}")
    return value


def positive(what: str, value: float) -> float:
    """Return `value` if it is a finite number above zero; otherwise refuse it."""
    if not _is_finite(value) or value <= 0:
        raise InputError(f"{what} is {value!r}; use a number above 0")
    return value


def not_negative(what: str, value: float) -> float:
    """Return `value` if it is a finite number, zero or more; otherwise refuse it."""
    if not _is_finite(value) or value < 0:
        raise InputError(f"{what} is {value!r}; use a number of 0 or more")
    return value


def _is_finite(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
