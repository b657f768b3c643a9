"""Broken rasters: each fault is named, and no other."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frontporch.models import Block
from frontporch.models.display import Display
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
    idle,
    join,
    mode,
    noise,
    run,
    show,
)
from tests.support import random_cuts

LINE = SMALL.h_total
TOP_LEFT = 5 * LINE + 9


def with_one(bad, pins=SEPARATE, m=SMALL, **options):
    """The result when the second of four frames is `bad`."""
    return show(run(m, [frame(m), bad, frame(m), frame(m)], pins), **options)[0]


def late_colours(pins, clocks):
    return pins | {name: np.roll(pins[name], clocks) for name in "rgb"}


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        ({"h_front": 17}, {"h-total": (801, 800), "h-front-porch": (17, 16)}),
        ({"h_sync": 95, "h_back": 49}, {"h-sync-width": (95, 96), "h-back-porch": (49, 48)}),
        ({"h_active": 641, "h_front": 15}, {"h-active": (641, 640), "h-front-porch": (15, 16)}),
        ({"v_back": 29}, {"v-total": (521, 525), "v-back-porch": (29, 33)}),
        ({"v_sync": 1, "v_front": 11}, {"v-sync-width": (1, 2), "v-front-porch": (11, 10)}),
        ({"v_active": 481}, {"v-total": (526, 525), "v-active": (481, 480)}),
        ({"h_polarity": "+"}, {"h-polarity": ("+", "-")}),
        ({"v_polarity": "+"}, {"v-polarity": ("+", "-")}),
        ({"h_front": 17, "h_back": 47}, {"picture-shifted": (47, 48)}),
        ({"v_front": 33, "v_back": 10}, {"picture-shifted": (10, 33)}),
    ],
)
def test_a_small_departure_is_a_warning_unless_the_mode_is_expected(change, broken):
    m = replace(VGA, **change)
    for pins in [SEPARATE] if {"h_active", "v_active"} & change.keys() else [SEPARATE, NO_DE]:
        block = run(m, [frame(m)], pins)
        for expect, severity in ((None, "warning"), (VGA, "error")):
            result, _ = show(block, expect=expect)
            assert (result.mode, result.mode.name, result.nearest.name) == (
                m,
                "custom",
                "640x480@60",
            )
            assert faults(result) == dict.fromkeys(broken, severity)
            for rule, figures in broken.items():
                found = finding(result, rule)
                assert (found.measured, found.expected) == figures
                assert found.cause and found.source and found.frame == 0


@pytest.mark.parametrize("pins", [SEPARATE, NO_DE])
def test_a_counter_that_overruns_breaks_the_picture(pins):
    m = replace(VGA, h_back=48 + 224)
    result, _ = show(run(m, [frame(m)], pins))
    assert faults(result) == {"h-total": "error", "h-back-porch": "warning"}


@pytest.mark.parametrize(
    ("hz", "broken"),
    [
        (25.175e6, {}),
        (25.2e6, {}),
        (25e6, {"pixel-clock": "warning"}),
        (50e6, {"pixel-clock": "error"}),
    ],
)
def test_the_pixel_clock(hz, broken):
    assert faults(show(run(VGA, [frame(VGA)]), pixel_clock_hz=hz)[0]) == broken


def test_progressive_for_interlaced():
    assert faults(show(run(SMALL, [frame(SMALL)]), expect=WOVEN)[0])["interlace"] == "error"


@pytest.mark.parametrize("pins", ALL_PINS)
def test_one_long_line(pins):
    bad = {n: np.insert(v, 9 * LINE - 1, v[9 * LINE - 1]) for n, v in frame(SMALL).items()}
    result = with_one(bad, pins, pixel_clock_hz=1e6)
    found = finding(result, "unstable-line")
    assert faults(result) == {"unstable-line": "error"}
    assert (found.measured, found.expected, found.frame, found.line) == (37, 36, 1, 3)
    assert found.time_ns == 1000 * found.cycle


@pytest.mark.parametrize(("pin", "clock"), [("hsync", 4), ("de", 33)])
def test_wide_pulses_are_grouped(pin, clock):
    bad = frame(SMALL)
    bad[pin][[7 * LINE + clock, 9 * LINE + clock]] ^= True
    result = with_one(bad)
    assert [(f.rule, f.signal, f.count) for f in result.findings[:-1]] == [
        ("unstable-line", pin, 2)
    ]


@pytest.mark.parametrize("pins", ALL_PINS)
def test_one_long_frame(pins):
    result = with_one(frame(replace(SMALL, v_front=3)), pins)
    assert faults(result) == {"unstable-frame": "error"}
    assert (result.mode.v_total, finding(result, "unstable-frame").frame) == (19, 1)


def test_an_odd_first_frame_is_put_down_to_the_reset_only_if_the_rest_agree():
    odd, good = frame(replace(SMALL, v_front=3)), frame(SMALL)
    assert faults(show(run(SMALL, [odd, good, good]))[0]) == {"unstable-frame": "warning"}
    assert faults(show(run(SMALL, [odd, good]))[0]) == {"unstable-frame": "error"}


def test_a_frame_without_de():
    assert faults(with_one(frame(SMALL) | {"de": np.zeros(SMALL.frame_cycles, bool)})) == {
        "unstable-frame": "error"
    }


@pytest.mark.parametrize(
    ("pin", "cycle"),
    [
        ("hsync", 8 * LINE + 20),
        ("hsync", 8 * LINE + 2),
        ("vsync", 8 * LINE + 20),
        ("vsync", 20),
        ("de", 8 * LINE + 20),
        ("de", 3 * LINE + 20),
        ("sync_n", 8 * LINE + 20),
    ],
)
@pytest.mark.parametrize("which", [1, 2])
def test_a_runt_is_named_and_does_not_upset_the_timing(pin, cycle, which):
    frames = [frame(SMALL) for _ in range(3)]
    frames[which][pin][cycle] ^= True
    result, _ = show(run(SMALL, frames, (pin,) if pin == "sync_n" else SEPARATE))
    found = finding(result, "runt-pulse")
    assert (result.mode, result.frames, faults(result)) == (SMALL, 3, {"runt-pulse": "error"})
    assert (found.signal, found.measured) == (pin, 1)
    assert found.cycle == 7 + which * SMALL.frame_cycles + cycle


@pytest.mark.parametrize("pin", ["hsync", "vsync", "de"])
@pytest.mark.parametrize("m", [SMALL, WOVEN])
def test_a_runt_in_the_frame_that_is_cut_off(pin, m):
    bad = frame(m)
    bad[pin][7 * LINE + 20] ^= True
    block = run(m, [frame(m), bad]).cut(0, m.frame_cycles + 10 * LINE + 25)
    assert faults(show(block)[0]) == {"runt-pulse": "error"}


def test_late_colours_without_de_are_followed():
    result, frames = show(run(VGA, [late_colours(frame(VGA), 1)], NO_DE))
    assert faults(result) == {"picture-shifted": "warning"}
    assert np.array_equal(frames[0].pixels, noise(VGA))


def test_colours_that_are_later_than_de():
    result, _ = show(run(SMALL, [late_colours(frame(SMALL), 2)]))
    assert faults(result) == {"picture-shifted": "warning"}
    assert finding(result, "picture-shifted").measured == 2


@pytest.mark.parametrize("pins", [SEPARATE, NO_DE])
def test_a_picture_that_runs_into_hsync(pins):
    sent = frame(VGA)
    result, _ = show(run(VGA, [sent | {"hsync": np.roll(sent["hsync"], -30)}], pins))
    assert faults(result)["picture-shifted"] == "error"
    assert finding(result, "picture-shifted").measured == 14


def test_colour_in_blanking_is_a_fault_only_without_de():
    sent = frame(VGA) | {"g": np.full(VGA.frame_cycles, 200, np.uint8)}
    assert faults(show(run(VGA, [sent], NO_DE))[0]) == {"colour-in-blanking": "error"}
    assert faults(show(run(VGA, [sent]))[0]) == {}


def test_one_column_too_many_is_a_warning():
    m = replace(VGA, h_active=641, h_front=15)
    result, frames = show(run(m, [frame(m)], NO_DE))
    assert faults(result) == {"colour-in-blanking": "warning"}
    assert np.array_equal(frames[0].pixels, noise(m)[:, :640])


def test_fields_whose_vsyncs_are_swapped():
    sent = frame(WOVEN)
    late = sent | {"vsync": np.roll(sent["vsync"], LINE // 2)}
    assert faults(show(run(WOVEN, [late] * 3))[0]) == {"swapped-fields": "error"}


def test_fields_whose_rows_are_swapped():
    m = replace(WOVEN, v_active=64)
    ramp = np.broadcast_to(np.arange(1, 65, dtype=np.uint8)[:, None, None], (64, 24, 3))
    assert faults(show(run(m, [frame(m, ramp)]))[0]) == {}
    swapped = frame(m, ramp[np.arange(64) ^ 1])
    assert faults(show(run(m, [swapped]))[0]) == {"swapped-fields": "warning"}


def test_fields_of_different_heights():
    bad = frame(WOVEN)
    bad["de"][19 * LINE + 5 * LINE :] = False
    assert faults(show(run(WOVEN, [bad]))[0]) == {"unstable-frame": "error"}


def with_unknown(block, pin, cycles):
    mask = np.zeros(len(block), np.uint8)
    mask[cycles] = 1
    return Block(block.columns, {pin: mask})


@pytest.mark.parametrize("pin", ["g", "hsync", "de"])
@pytest.mark.parametrize("index", [0, 1, 2])
def test_a_pin_that_goes_unknown(pin, index):
    block = run(SMALL, [frame(SMALL)] * 3).cut(0, -8 * LINE)
    cycle = 7 + index * SMALL.frame_cycles + TOP_LEFT + 2 * LINE + 3
    result, _ = show(with_unknown(block, pin, [cycle, cycle + 1]))
    found = finding(result, "unknown-pin")
    assert (found.signal, found.count, found.frame, found.line, found.pixel) == (
        pin,
        2,
        index,
        2,
        3,
    )


def test_unknown_colour_is_no_fault_where_de_masks_it():
    block = run(SMALL, [frame(SMALL)] * 2)
    assert faults(show(with_unknown(block, "r", block["de"] == 0))[0]) == {}


@pytest.mark.parametrize("pin", SEPARATE)
def test_a_pin_that_stays_unknown_or_still(pin):
    block = run(SMALL, [frame(SMALL)] * 3) | {pin: 0}
    for rule, sent in (("stuck-pin", block), ("unknown-pin", with_unknown(block, pin, np.s_[:]))):
        result, _ = show(sent)
        assert (result.mode, faults(result)) == (None, {rule: "error", "no-frame": "error"})
        assert finding(result, rule).signal == pin


def test_a_black_picture():
    result, _ = show(run(SMALL, [frame(SMALL)]) | dict.fromkeys("rgb", 0))
    assert faults(result) == {"black-picture": "warning"}


def test_no_whole_frame_is_never_a_pass():
    short = run(SMALL, [frame(SMALL)]).cut(0, 12 * LINE)
    for blocks in ([], [short.cut(0, 0)], [short]):
        result, _ = show(blocks, expect=SMALL)
        assert (result.passed, result.frames, faults(result)["no-frame"]) == (False, 0, "error")


def test_exchanged_syncs_and_inverted_de_fail():
    block = run(SMALL, [frame(SMALL)] * 4)
    for wrong in (
        block.select(*"rgb", "de", hsync="vsync", vsync="hsync"),
        block | {"de": 1 - block["de"]},
    ):
        assert not show(wrong)[0].passed


def test_a_raster_that_stops():
    good = frame(SMALL)
    start, quiet = [idle(SMALL, 7), good, good], idle(SMALL, 3000)
    no_vsync = good | {"vsync": np.ones_like(good["vsync"])}
    stalled = {name: values[: 9 * LINE] for name, values in good.items()}
    assert faults(show(join([*start, no_vsync]))[0]) == {"sync-lost": "error"}
    assert faults(show(join([*start, stalled, quiet]))[0]) == {"sync-lost": "error"}
    ended, _ = show(join([*start, quiet]))
    assert (ended.frames, faults(ended)) == (2, {"sync-lost": "warning"})


@pytest.mark.parametrize("kind", ["still", "clock", "noise"])
@pytest.mark.parametrize("pins", [SEPARATE, DE_ONLY, ("sync_n",)])
def test_memory_is_bounded_without_a_raster(kind, pins, monkeypatch):
    monkeypatch.setattr("frontporch.models.display.receiver.MAX_FIELD_CYCLES", 1 << 18)
    cycles, rng = 1 << 18, np.random.default_rng(0)
    levels = {
        "still": lambda: 0,
        "clock": lambda: np.arange(cycles) & 1,
        "noise": lambda: rng.integers(0, 2, cycles),
    }
    block = Block(
        {"r": np.ones(cycles, np.uint8), "g": 0, "b": 0} | {p: levels[kind]() for p in pins}
    )
    display, held = Display(), []
    tracemalloc.start()
    for _ in range(8):
        display.watch(block)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] < held[2] + 500_000
    assert not display.finish().passed


@settings(max_examples=100)
@given(
    st.sampled_from([SMALL, WOVEN, mode((8, 0, 1, 0), (4, 0, 1, 0))]),
    st.sampled_from(ALL_PINS),
    st.integers(0, 1 << 30),
    st.booleans(),
)
def test_any_damage_is_judged_alike_wherever_the_blocks_are_cut(m, pins, seed, strict):
    block, rng = run(m, [frame(m)] * 5, pins), np.random.default_rng(seed)
    for _ in range(rng.integers(1, 8)):
        start, length = rng.integers(len(block)), rng.choice([1, 3, 20, 200])
        block[rng.choice(pins)][start : start + length] = rng.integers(2)
    options = {"expect": m if strict else None, "rasters": 9}
    assert show(random_cuts(block, seed, 30), **options)[0] == show(block, **options)[0]
