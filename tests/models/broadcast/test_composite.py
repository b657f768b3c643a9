from dataclasses import replace

import numpy as np
import pytest

from frontporch.models import Block
from frontporch.models.broadcast import FORMATS, CompositeChecker, find_format
from tests.models.broadcast.helpers import raster, rules
from tests.support import random_cuts


def check(block, **options):
    checker = CompositeChecker(**options)
    for piece in random_cuts(block):
        checker.feed(piece)
    return checker.finish(), checker.format


def altered(name, **changes):
    return raster(replace(find_format(name), **changes), 2.2)


def rows(block, index):
    return Block({name: values[index] for name, values in block.columns.items()})


@pytest.mark.parametrize("video", FORMATS, ids=lambda video: video.name)
@pytest.mark.parametrize("frames", [0.3, 1.1])
def test_every_format_is_recognised_and_passes(video, frames):
    findings, found = check(raster(video, frames))
    assert findings == ()
    assert replace(found, name=video.name, pixel_clock_hz=video.pixel_clock_hz) == video


@pytest.mark.parametrize(
    "name", ["tiny-525i", "tiny-625i", "tiny-480p", "tiny-720p60", "tiny-1080i60"]
)
def test_it_may_start_and_stop_anywhere(name):
    block = raster(name, 3, clocks_per_pixel=2)
    for start in range(0, 1700, 37):
        assert check(block.cut(start, -1 - start), mode=name)[0] == (), start
        assert check(block.cut(start)) == ((), find_format(name)), start


@pytest.mark.parametrize("clock_mhz", [12, 25.175, 40])
@pytest.mark.parametrize("mode", [None, "625i"])
def test_any_sampling_rate_will_do(clock_mhz, mode):
    block = raster("625i", 1.1).select("sync_n")
    findings, found = check(
        rows(block, np.arange(0, len(block) - 1, 13.5 / clock_mhz).astype(int)), mode=mode
    )
    assert (findings, found.name) == ((), "625i")


@pytest.mark.parametrize(
    ("name", "changes", "rule", "measured", "expected"),
    [
        ("625i", {"pre_equalizing": 4}, "equalizing-count", 4, 5),
        ("525i", {"post_equalizing": 4}, "equalizing-count", 4, 6),
        ("tiny-1080i60", {"post_equalizing": 4}, "equalizing-count", 4, 2),
        ("625i", {"broad_pulses": 6}, "broad-count", 6, 5),
        ("tiny-720p60", {"broad_pulses": 4}, "broad-count", 4, 5),
        ("625i", {"sync_clocks": 90}, "pulse-width", 90, 63),
        ("625i", {"equalizing_clocks": 12}, "pulse-width", 12, 32),
        ("525i", {"broad_end": 300}, "pulse-width", 300, 366),
        ("tiny-720p60", {"sync_clocks": 2}, "pulse-width", 2, 4),
        ("tiny-720p60", {"broad_start": 8, "broad_end": 60}, "pulse-position", 8, 12),
        ("576p", {"lines": 624}, "field-length", 624, 625),
    ],
)
def test_each_fault_is_named(name, changes, rule, measured, expected):
    (found, *others), _ = check(altered(name, **changes))
    # Both halves of a tri-level pulse are `sync_clocks` wide, and each is reported.
    assert len(others) == (name == "tiny-720p60" and "sync_clocks" in changes)
    assert (found.rule, found.severity) == (f"composite-{rule}", "error")
    assert (found.measured, found.expected) == (measured, expected)


@pytest.mark.parametrize(
    ("changes", "rule"),
    [({"sync_clocks": 67}, "pulse-width"), ({"line_clocks": 866}, "line-length")],
)
def test_a_small_departure_fails_only_against_a_given_mode(changes, rule):
    for mode, severity in ((None, "warning"), ("625i", "error")):
        (found,), _ = check(altered("625i", **changes), mode=mode)
        assert (found.rule, found.severity) == (f"composite-{rule}", severity)


def test_swapped_fields():
    good = raster("tiny-625i", 2)
    for signal, block in (
        ("field", good | {"field": 1 - good["field"]}),
        ("blank_n", altered("tiny-625i", picture_lines=(24, 52))),
    ):
        (found,), _ = check(block)
        assert (found.rule, found.signal) == ("composite-swapped-fields", signal)


def test_fields_that_do_not_alternate():
    first_field = raster("625i").cut(0, 312 * 864).select("sync_n")
    assert "composite-field-length" in rules(check(Block.join([first_field] * 3))[0])


def test_signals_that_stop_or_never_start():
    good = raster("tiny-576p", 2).select("sync_n")
    line, idle = good.cut(20 * 72, 21 * 72), Block({"sync_n": np.ones(500, np.uint8)})
    for parts, rule in (
        ([idle], "format"),
        ([line] * 5000, "format"),
        ([good, idle], "pulse-position"),
        ([good.cut(0, 1440), idle.cut(0, 72), good.cut(1512)], "pulse-position"),
        ([good, *[line] * 100], "field-length"),
    ):
        assert rules(check(Block.join(parts))[0]) == {f"composite-{rule}"}
    assert rules(check(Block.join([line] * 9), mode="tiny-576p")[0]) == {"composite-format"}
