import numpy as np
import pytest

from frontporch.rtl.channel_link import PrbsChecker, PrbsGenerator
from tests.rtl.channel_link.vectors import simulate

POLYNOMIALS = [(7, 6, 28), (15, 14, 7), (23, 18, 21), (31, 28, 28)]


def sequence(order, tap, width, words):
    """The words of a shift register that is stepped one bit at a time."""
    bits = [1] * order
    for _ in range(width * words):
        bits.append(bits[-order] ^ bits[-tap])
    return np.reshape(bits[order:], (words, width)) @ (1 << np.arange(width))


def test_the_sequence_begins_as_prbs7_does():
    assert f"{sequence(7, 6, 28, 1)[0]:028b}"[::-1] == "0000001000001100001010001111"


@pytest.mark.parametrize(("order", "tap", "width"), POLYNOMIALS)
def test_the_generator_sends_the_sequence_and_restarts(order, tap, width):
    out = simulate(PrbsGenerator(width=width, order=order), {"rst": np.arange(300) == 149})
    assert out["word"].tolist() == 2 * sequence(order, tap, width, 150).tolist()


@pytest.mark.parametrize(("order", "tap", "width"), POLYNOMIALS)
def test_the_checker_locks_anywhere_and_only_on_the_sequence(order, tap, width):
    words = sequence(order, tap, width, 1200)[1000:]
    words[:20] = 0
    words[20:40] = (1 << width) - 1
    words[100] ^= 1
    words[150:] = 0
    out = simulate(PrbsChecker(width=width, order=order), {"word": words, "rst": 0})
    locked = np.flatnonzero(out["locked"])
    assert 49 <= locked[0] <= 52 and 158 <= locked[-1] <= 161
    assert out["locked"][locked[0] : locked[-1]].all()
    spoilt = sorted({102 + bit // width for bit in (0, tap, order)})
    assert np.flatnonzero(out["error"][:150]).tolist() == spoilt
    assert out["errors"][149] == len(spoilt)
