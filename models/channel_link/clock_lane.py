"""What is wrong with a clock lane, in the same words wherever it is read."""

from typing import Any

import numpy as np

from ..block import Column
from ..finding import Finding, Rule
from .layout import CLOCK_WORD, SLOTS


def is_clock_word(slots: Column) -> Column:
    """Whether each row of seven levels, the first slot's first, is 1100011."""
    return np.asarray((slots == CLOCK_WORD).all(axis=1))


def wrong_clock_word(rule: Rule, slots: Column, **details: Any) -> Finding:
    """The finding for a word whose seven levels were `slots`, under the reader's name for it."""
    seen, due = ("".join(str(int(level == 1)) for level in word) for word in (slots, CLOCK_WORD))
    cause = f"the clock lane is not serialised like the data, from the constant {due}"
    if seen.count("1") == SLOTS - sum(CLOCK_WORD):
        cause = "its pair is swapped, or it is high for three slots where it should be four"
    message = f"the clock lane sends {seen}; it should send {due}"
    return rule.broken(message, measured=seen, expected=due, cause=cause, **details)
