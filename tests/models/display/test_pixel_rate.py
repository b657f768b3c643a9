"""Designs that divide their clock inside."""

from dataclasses import replace

import numpy as np
import pytest

from frontporch.models import Block
from frontporch.models.display.pixel_rate import Decimator, PixelRateFinder
from frontporch.models.errors import InputError
from tests.models.display.rasters import (
    DE_ONLY,
    NO_DE,
    SEPARATE,
    SMALL,
    VGA,
    faults,
    frame,
    mode,
    noise,
    run,
    show,
)
from tests.support import random_cuts, step_in_pieces


def oversampled(block, divisor, start=0, **delays):
    columns = {n: np.repeat(v, divisor) for n, v in block.columns.items()}
    return Block({n: np.roll(v, delays.get(n, 0))[start:] for n, v in columns.items()})


def find(blocks, **options):
    finder = PixelRateFinder(**options)
    for block in blocks:
        finder.watch(block)
    return finder.finish()


def decimated(block, rate):
    return Decimator(divisor=rate.divisor, phase=rate.phase).step(block)


@pytest.mark.parametrize(
    ("divisor", "clock_hz", "pins"),
    [(1, 0, NO_DE), (2, 0, NO_DE), (4, 100e6, SEPARATE), (5, 0, ("sync_n",)), (2, 0, DE_ONLY)],
)
def test_a_standard_mode_gives_the_divisor_even_for_a_plain_picture(divisor, clock_hz, pins):
    sent = run(VGA, [frame(VGA, np.full((480, 640, 3), 7, np.uint8))] * 2, pins)
    fast = oversampled(sent, divisor, start=1)
    rate = find([fast], clock_hz=clock_hz)
    assert (rate.divisor, rate.mode.name) == (divisor, "640x480@60")
    assert show(decimated(fast, rate))[0].mode == VGA


@pytest.mark.parametrize("pins", [SEPARATE, NO_DE])
@pytest.mark.parametrize(("divisor", "late"), [(2, -1), (2, 1), (4, -3), (4, 2), (4, 3), (3, 0)])
@pytest.mark.parametrize("start", [0, 1])
def test_the_phase_keeps_colours_in_step_that_are_part_of_a_pixel_off(pins, divisor, late, start):
    sent = run(SMALL, [frame(SMALL)] * 2, pins)
    fast = oversampled(sent, divisor, start, r=late, g=late, b=late)
    rate = find([fast], expect=SMALL)
    assert find(random_cuts(fast), expect=SMALL) == rate
    result, frames = show(decimated(fast, rate), expect=SMALL)
    assert faults(result) == {}
    assert np.array_equal(frames[0].pixels, noise(SMALL))


def test_the_colours_choose_between_modes_that_differ_only_in_scale():
    narrow, wide = (
        mode((720, 16, 62, 60), (480, 9, 6, 30)),
        mode((1440, 32, 124, 120), (480, 9, 6, 30)),
    )
    assert find([oversampled(run(narrow, [frame(narrow)]), 2)]).divisor == 2
    assert find([run(wide, [frame(wide)])]).divisor == 1


def test_a_line_that_is_one_pixel_too_long_still_gives_the_divisor():
    m = replace(VGA, h_front=17)
    assert find([oversampled(run(m, [frame(m)], NO_DE), 2)]).divisor == 2


def test_a_custom_mode_is_divided_only_on_the_evidence_of_its_picture():
    rate = find([oversampled(run(SMALL, [frame(SMALL)]), 3)])
    assert (rate.divisor, rate.mode) == (3, None)
    even = mode((64, 4, 4, 8), (12, 2, 2, 3))
    assert find([run(even, [frame(even, np.full((12, 64, 3), 7, np.uint8))])]).divisor == 1


def test_there_is_no_rate_without_a_raster():
    finder = PixelRateFinder()
    assert finder.finish() is None
    clock = np.arange(400_000) & 1
    finder.watch(Block({"r": 0, "g": 0, "b": 0, "hsync": clock, "vsync": 1}))
    assert (finder.enough(), finder.finish()) == (True, None)


def test_a_decimator_keeps_its_place_and_the_unknowns_across_blocks():
    count = np.arange(100)
    block = Block({"n": count, "ce": count % 7 == 2}, {"n": (count == 9) | (count == 10)})
    expected = Block({"n": count[2::7], "ce": 1}, {"n": count[2::7] == 9})
    assert step_in_pieces(Decimator(divisor=7, phase=2), block) == expected
    assert step_in_pieces(Decimator(enable="ce"), block) == expected


@pytest.mark.parametrize(
    "options", [{"divisor": 0}, {"phase": 2, "divisor": 2}, {"enable": "ce", "divisor": 2}]
)
def test_a_decimator_refuses_bad_options(options):
    with pytest.raises(InputError, match=next(iter(options))):
        Decimator(**options)
