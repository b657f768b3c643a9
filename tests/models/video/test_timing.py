import tracemalloc
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frontporch.models import Block
from frontporch.models.errors import InputError
from frontporch.models.video import VideoTimingModel, make_card, parse_mode
from tests.models.video.rasters import tiny_modes
from tests.support import step_in_pieces

PINS = ("hsync", "vsync", "de", "sync_n", "blank_n", "x", "y", "field")


def free_run(mode, cycles):
    return VideoTimingModel(mode).step(Block({"rst": np.zeros(cycles, np.uint8)}))


def edges(column, level):
    return np.flatnonzero((column[1:] == level) & (column[:-1] != level)) + 1


def counted(mode):
    """The rows from a reset on, by plain counting."""
    h_off, v_off = mode.h_polarity == "-", mode.v_polarity == "-"
    yield h_off, v_off, 0, 1, 0, 0, 0, 0
    fields = 1 + mode.interlaced
    height = mode.v_active // fields
    x, line, count, field, vsync_left, wait = (
        mode.h_active,
        height - 1,
        fields - 1,
        fields - 1,
        0,
        -1,
    )
    while True:
        long = mode.interlaced and mode.half_line and count == 0
        if x == mode.h_active + mode.h_front and line == height - 1 + mode.v_front:
            wait = mode.h_total // 2 if long else 0
        if wait == 0:
            vsync_left, field = mode.v_sync * mode.h_total, (field + 1) % fields
        h, v = 0 <= x - mode.h_active - mode.h_front < mode.h_sync, vsync_left > 0
        de = x < mode.h_active and line < height
        yield h ^ h_off, v ^ v_off, de, h == v, de, x, fields * line + count, field
        x, vsync_left, wait = x + 1, vsync_left - 1, wait - 1
        if x == mode.h_total:
            x, line = 0, line + 1
            if line == height + mode.v_front + mode.v_sync + mode.v_back + long:
                line, count = 0, (count + 1) % fields


@settings(max_examples=200)
@given(tiny_modes, st.sampled_from([0, 0.003, 0.05, 0.6, 1]), st.integers(0, 99))
def test_agrees_with_plain_counters_through_resets_and_cuts(mode, reset_share, seed):
    rst = np.random.default_rng(seed).random(3 * mode.frame_cycles) < reset_share
    lengths = np.diff(np.flatnonzero(rst) + 1, prepend=0, append=len(rst))
    rows = np.array([row for length in lengths for row in islice(counted(mode), length)])
    expected = Block(dict(zip(PINS, rows.T, strict=True)))
    assert VideoTimingModel(mode).step(Block({"rst": rst})) == expected
    assert step_in_pieces(VideoTimingModel(mode), Block({"rst": rst}), seed) == expected


def test_640x480_has_the_figures_of_cta_861():
    out = free_run(parse_mode("vic:1"), 430_000)
    line_1, next_frame = edges(out["vsync"], 0)
    assert (line_1, next_frame - line_1) == (1 + 16 + 10 * 800, 420_000)
    assert edges(out["vsync"], 1)[0] - line_1 == 2 * 800
    assert edges(out["hsync"], 0).tolist() == list(range(17, 430_000, 800))
    assert edges(out["hsync"], 1).tolist() == list(range(17 + 96, 430_000, 800))
    starts = [(line - 1) * 800 + 144 for line in range(36, 516)]
    assert (edges(out["de"], 1) - line_1).tolist() == starts
    assert (edges(out["de"], 0) - line_1 - 640).tolist() == starts


@pytest.mark.parametrize(
    ("vic", "clocks", "lines", "left", "vsync", "first", "second", "active"),
    [
        (5, 2200, 1125, 192, (1, 563.5, 5), (21, 560), (584, 1123), 1),
        (21, 1728, 625, 264, (1, 313.5, 3), (23, 310), (336, 623), 0),
        (6, 1716, 525, 238, (4, 266.5, 3), (22, 261), (285, 524), 0),
    ],
)
def test_interlace_has_the_line_numbers_of_cta_861(
    vic, clocks, lines, left, vsync, first, second, active
):
    out = free_run(parse_mode(f"vic:{vic}"), clocks * lines + 2)
    begins = edges(out["vsync"], active)
    line_0 = begins[0] - vsync[0] * clocks
    assert begins[0] in edges(out["hsync"], active)
    assert ((begins - line_0) / clocks).tolist() == [vsync[0], vsync[1]]
    assert (edges(out["vsync"], 1 - active) - begins).tolist() == [vsync[2] * clocks] * 2
    assert out["field"][[1, *(begins - 1), *begins]].tolist() == [1, 1, 0, 0, 1]
    numbers = [*range(first[0], first[1] + 1), *range(second[0], second[1] + 1)]
    starts = edges(out["de"], 1)
    assert (starts - line_0).tolist() == [number * clocks + left for number in numbers]
    assert out["y"][starts].tolist() == [*range(0, len(numbers), 2), *range(1, len(numbers), 2)]


@given(tiny_modes)
def test_paint_sends_the_picture_in_scan_order(mode):
    card = make_card(mode.h_active, mode.v_active)
    timing = free_run(mode, mode.frame_cycles + 1)
    painted = VideoTimingModel(mode).paint(timing, card)
    rgb = np.stack([painted[name] for name in "rgb"], axis=1)
    sent = np.concatenate([card[::2], card[1::2]]) if mode.interlaced else card
    assert np.array_equal(rgb[timing["de"] == 1], sent.reshape(-1, 3))
    assert not rgb[timing["de"] == 0].any()


def test_paint_refuses_a_picture_of_another_size():
    mode = parse_mode("640x480")
    with pytest.raises(InputError, match=r"needs \(480, 640, 3\)"):
        VideoTimingModel(mode).paint(free_run(mode, 9), make_card(8, 8))


def test_an_empty_block_changes_nothing():
    mode = parse_mode("640x480")
    model, block = VideoTimingModel(mode), Block({"rst": np.zeros(30, np.uint8)})
    assert len(model.step(block.cut(0, 0))) == 0
    assert model.step(block) == free_run(mode, 30)


def test_memory_is_flat_at_3840x2160():
    mode, block = parse_mode("2160p60"), Block({"rst": np.zeros(66_000, np.uint8)})
    tracemalloc.start()
    try:
        model = VideoTimingModel(mode)
        pixels = sum(np.count_nonzero(model.step(block)["de"]) for _ in range(150))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert pixels == 3840 * 2160 - 1  # The idle row takes the place of the last pixel.
    assert peak < 5_000_000
