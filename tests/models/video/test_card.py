from itertools import combinations

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from frontporch.models.errors import InputError
from frontporch.models.video import make_card


@given(st.integers(1, 300), st.integers(1, 300))
@example(1, 1)
@example(64, 48)
@example(16383, 48)
@example(64, 16383)
@example(7680, 4320)
def test_any_size(width, height):
    card = make_card(width, height)
    assert (card.shape, card.dtype) == ((height, width, 3), np.uint8)


@pytest.mark.parametrize("size", [(8, 6), (63, 47), (64, 48), (640, 480)])
def test_every_wiring_fault_changes_the_card(size):
    card = make_card(*size)
    wires = np.unpackbits(card, axis=2).reshape(-1, 24).T
    assert all(wire.any() and not wire.all() for wire in wires)
    assert not any(np.array_equal(a, b) for a, b in combinations(wires, 2))
    moved = card[::-1], card[:, ::-1], card[::-1, ::-1], np.roll(card, 1, 0), np.roll(card, 1, 1)
    assert not any(np.array_equal(card, other) for other in moved)


def test_the_border_is_one_pixel_wide():
    card = make_card(640, 480)
    assert (card[[0, -1]] == 255).all() and (card[:, [0, -1]] == 255).all()
    assert not card[[1, -2], 1:-1].any() and not card[1:-1, [1, -2]].any()


def test_each_channel_shows_every_code_alone():
    card = make_card(640, 480)
    for channel in range(3):
        alone = ~np.delete(card, channel, axis=2).any(axis=2)
        assert len(np.unique(card[alone, channel])) == 256


def test_a_bad_size_is_refused():
    with pytest.raises(InputError, match="width is 0"):
        make_card(0, 480)
