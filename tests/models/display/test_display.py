"""Good rasters: each is measured exactly, rebuilt pixel for pixel, and raises no alarm."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frontporch.models import Block
from frontporch.models.display import Display
from frontporch.models.errors import InputError
from tests.models.display.rasters import (
    ALL_PINS,
    DE_ONLY,
    NO_DE,
    SEPARATE,
    SMALL,
    VGA,
    WOVEN,
    faults,
    finding,
    frame,
    from_reset,
    idle,
    join,
    mode,
    noise,
    run,
    show,
)
from tests.support import random_cuts


def axis(least, most, sync):
    porch = st.integers(0, 6)
    return st.tuples(st.integers(least, most), porch, st.integers(1, sync), porch)


polarities = st.sampled_from(["--", "-+", "+-", "++"])
fields = axis(2, 6, 4).map(lambda v: (2 * v[0], *v[1:]))
any_mode = st.builds(mode, axis(8, 20, 24), fields, polarities, interlaced=st.booleans())
# Without DE, only its length tells a sync from the time between two.
short_syncs = st.builds(
    mode, axis(8, 20, 6), axis(3, 6, 2).map(lambda v: (2 * v[0], *v[1:])), interlaced=st.booleans()
)


@settings(max_examples=150)
@given(any_mode)
def test_one_frame_between_two_vsyncs_gives_the_picture_and_the_timing(m):
    result, frames = show(run(m, [frame(m)]))
    assert (result.mode, result.frames, faults(result)) == (m, 1, {})
    assert np.array_equal(frames[0].pixels, noise(m))


@settings(max_examples=200)
@given(short_syncs, st.sampled_from(ALL_PINS), st.sampled_from(["xor", "or"]), st.data())
def test_a_run_may_start_and_end_anywhere_and_be_cut_anyhow(m, pins, composite, data):
    start, more = (data.draw(st.integers(0, m.frame_cycles - 1)) for _ in range(2))
    block = join([frame(m, composite=composite)] * 6, pins).cut(start, 4 * m.frame_cycles + more)
    result, frames = show(block, expect=m)
    assert (result.mode, faults(result)) == (m, {})
    assert result.frames >= 3
    assert all(np.array_equal(f.pixels, noise(m)) for f in frames)
    again, same = show(random_cuts(block, start, 40), expect=m)
    assert again == result
    assert [f.start_cycle for f in same] == [f.start_cycle for f in frames]


@pytest.mark.parametrize("pins", ALL_PINS)
@pytest.mark.parametrize("expect", [None, VGA])
def test_the_usual_counter_design_is_exactly_the_standard(pins, expect):
    result, frames = show(from_reset(VGA, 2.01, pins), pixel_clock_hz=25e6, expect=expect)
    assert result.mode == replace(VGA, pixel_clock_hz=25_000_000)
    assert result.nearest.name == "640x480@60"
    assert expect or result.mode.name == "640x480@60"
    assert result.passed
    assert faults(result).keys() <= {"pixel-clock"}
    assert np.array_equal(frames[0].pixels, noise(VGA))


@pytest.mark.parametrize("delay", [-3, -1, 1, 7, 8, 9, 10])
@pytest.mark.parametrize("pins", [SEPARATE, NO_DE])
@pytest.mark.parametrize("m", [SMALL, replace(WOVEN, h_active=60)])
def test_vsync_may_change_anywhere_in_the_blanking(m, pins, delay):
    result, _ = show(join([frame(m, vsync_delay=delay)] * 4, pins).cut(200), expect=m)
    at_the_pictures_edge = m is SMALL and delay in (-3, 8, 9, 10)
    expected = {} if at_the_pictures_edge else {"vsync-alignment": "warning"}
    assert (result.mode, faults(result)) == (m, expected)
    assert finding(result, "vsync-alignment").measured == delay


@pytest.mark.parametrize("pins", [SEPARATE, NO_DE])
@pytest.mark.parametrize("held", [1, 5, 36, 1000])
@pytest.mark.parametrize("level", ["zero", "first", "unknown"])
@pytest.mark.parametrize("start", [0, 5 * 36 + 9], ids=["sync first", "picture first"])
def test_a_reset_raises_no_alarm_and_costs_no_frame(pins, held, level, start):
    live = join([frame(SMALL)] * 3, pins).cut(start, 2 * SMALL.frame_cycles + 100)
    values = {n: np.repeat(v[:1], held) * (level == "first") for n, v in live.columns.items()}
    unknown = {n: np.ones(held, np.uint8) for n in values if level == "unknown"}
    result, frames = show([Block(values, unknown), live], expect=SMALL)
    assert (result.mode, faults(result), result.frames) == (SMALL, {}, 1 if start else 2)
    assert np.array_equal(frames[0].pixels, noise(SMALL))


def test_a_frame_is_out_a_line_after_the_next_vsync_begins():
    block, display = run(SMALL, [frame(SMALL)]), Display()
    for cycle in block.split(1):
        assert (display.enough(), display.mode) == (False, None)
        display.watch(cycle)
    assert (display.enough(), display.enough(2), display.mode) == (True, False, SMALL)


@pytest.mark.parametrize("pins", ALL_PINS)
def test_the_last_picture_counts_once_its_last_pixel_is_there(pins):
    block = join([idle(SMALL, 7), *[frame(SMALL)] * 2], pins)
    end = 7 + SMALL.frame_cycles + 16 * 36 + 9 + 24
    assert [show(block.cut(0, stop))[0].frames for stop in (end - 1, end)] == [1, 2]
    assert faults(show(block.cut(0, end))[0]) == {}


def test_a_black_border_does_not_shrink_a_standard_mode():
    picture = np.zeros_like(noise(VGA))
    picture[100:200, 300:400] = 9
    result, frames = show(run(VGA, [frame(VGA, picture)], NO_DE))
    assert (result.mode, faults(result)) == (VGA, {})
    assert np.array_equal(frames[0].pixels, picture)


@pytest.mark.parametrize(("width", "front"), [(1280, 1760), (1680, 1360)])
def test_the_lit_area_chooses_between_standards_with_the_same_syncs(width, front):
    m = mode((width, front, 40, 220), (720, 5, 5, 20), "++")  # VIC 60 and VIC 79.
    result, _ = show(run(m, [frame(m)], NO_DE))
    assert (result.mode, faults(result)) == (m, {})


def test_a_custom_mode_without_de_is_its_lit_area():
    result, _ = show(run(SMALL, [frame(SMALL)], NO_DE))
    assert (result.mode, result.nearest) == (SMALL, None)
    assert [f.rule for f in result.findings] == ["custom-mode", "assumed-timing"]


def test_de_alone_gives_the_size_and_the_totals():
    measured = show(join([frame(SMALL)] * 3, DE_ONLY))[0].mode
    assert measured == mode((24, 0, 12, 0), (12, 0, 7, 0))


@pytest.mark.parametrize(
    ("m", "name"),
    [
        (mode((1920, 88, 44, 148), (1080, 2, 5, 15), "++", interlaced=True), "1920x1080i@60"),
        (
            mode((1920, 32, 168, 184), (1080, 23, 5, 57), "+-", interlaced=True, half_line=False),
            "vic:39",
        ),
        (mode((3840, 176, 88, 296), (2160, 8, 10, 72), "++"), "3840x2160"),
    ],
)
def test_large_standard_modes(m, name):
    result, frames = show(run(m, [frame(m)]))
    assert (result.mode, faults(result), result.findings[1:]) == (m, {}, ())
    assert result.mode.name == result.nearest.name
    assert result.mode.name.startswith(name)
    assert np.array_equal(frames[0].pixels, noise(m))


def test_composite_sync_with_equalizing_and_broad_pulses():
    m = mode((720, 19, 63, 56), (480, 4, 3, 15), interlaced=True)
    pins = frame(m)
    halves = pins["sync_n"].reshape(1050, 429)
    halves[:] = True
    halves[::2, :63] = False
    for first in (0, 525):  # SMPTE 170M: six pulses of each kind.
        for half in range(first - 6, first + 12):
            halves[half] = np.arange(429) >= (366 if first <= half < first + 6 else 31)
    result, frames = show(run(m, [pins] * 2, ("sync_n", "de")), expect=m)
    assert (result.mode, result.frames, faults(result)) == (m, 2, {})
    assert np.array_equal(frames[0].pixels, noise(m))


def test_composite_sync_may_be_active_high():
    pins = frame(VGA)
    result, _ = show(join([pins | {"sync_n": ~pins["sync_n"]}] * 3, ("sync_n",)).cut(9000))
    assert (result.mode, faults(result)) == (VGA, {})


def test_deep_colour_is_kept():
    picture = noise(SMALL).astype(np.uint16) * 257
    _, frames = show(run(SMALL, [frame(SMALL, picture)]))
    assert frames[0].pixels.dtype == np.uint16
    assert np.array_equal(frames[0].pixels, picture)


@pytest.mark.parametrize("m", [SMALL, WOVEN])
@pytest.mark.parametrize("pins", [SEPARATE, NO_DE])
def test_the_raster_shows_the_pins(m, pins):
    sent = frame(m)
    _, (first, second) = show(run(m, [sent] * 2, pins), rasters=1)
    assert second.raster is None
    assert np.array_equal(first.raster.colours[..., 1].ravel(), sent["g"])
    assert np.array_equal(first.raster.active.ravel(), sent["de"])
    assert np.array_equal(first.raster.hsync.ravel(), ~sent["hsync"])
    assert np.array_equal(first.raster.vsync.ravel(), ~sent["vsync"])


@pytest.mark.parametrize("m", [SMALL, WOVEN])
def test_every_pixel_is_located(m):
    block, display = run(m, [frame(m)] * 2), Display()
    display.watch(block)
    cycles = np.flatnonzero(block["de"])
    index, line, pixel = np.array([display.locate(int(cycle)) for cycle in cycles]).T
    assert np.array_equal(index, np.repeat([0, 1], 24 * 12))
    assert np.array_equal(noise(m)[line, pixel, 0], block["r"][cycles])
    assert display.locate(6) is None
    assert display.locate(7) == (0, -5 * (1 + m.interlaced), -9)


def test_memory_is_flat():
    block, display = join([frame(VGA)]), Display()
    tracemalloc.start()
    held = []
    for _ in range(12):
        display.watch(block)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert display.frames == 11
    assert held[-1] < held[3] + 300_000


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"r": [0], "g": 0, "b": 0, "hsync": 0}, "add the columns hsync and vsync"),
        ({"r": [0], "g": 0, "de": 0}, "no column 'b'"),
        ({"r": [0.5], "g": 0, "b": 0, "de": 0}, "one whole number a pixel clock"),
        ({"r": [300], "g": 0, "b": 0, "de": 0}, "use 0 to 255, or uint16"),
    ],
)
def test_bad_columns_are_refused(columns, message):
    with pytest.raises(InputError, match=message):
        Display().watch(Block(columns))


@pytest.mark.parametrize("options", [{"expect": "720p"}, {"pixel_clock_hz": -1}, {"rasters": -1}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        Display(**options)


def test_a_finished_display_keeps_its_result_and_takes_no_more():
    display = Display()
    assert display.finish() is display.finish()
    with pytest.raises(InputError, match="has finished"):
        display.watch(run(SMALL, [frame(SMALL)]))
