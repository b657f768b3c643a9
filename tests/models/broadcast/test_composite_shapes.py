"""Composite sync as other designs make it: with glitches, from gates, or seen by an analyser."""

import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.broadcast import CompositeChecker
from frontporch.models.broadcast.pulses import PulseFinder, line_period, mean_line_period, recognise
from tests.support import random_cuts

LINE, HALF, SYNC = 858, 429, 63
CLOCK = np.arange(-20 * LINE, 800 * LINE)
"""From 0H of line 4 of 525i, where the first vertical sync begins."""
HSYNC = CLOCK % LINE < SYNC


def ntsc(*, field_halves=525, broad=366, equalizing=31, sync=SYNC):
    """Where SMPTE 170M's sync is low. With no `equalizing`, line syncs take those pulses' place."""
    slot, clock = CLOCK // HALF % field_halves, CLOCK % HALF
    low = sync > CLOCK % LINE
    if equalizing:
        low = np.where((slot < 12) | (slot >= field_halves - 6), clock < equalizing, low)
    return np.where(slot < 6, clock < broad, low)


def vsync(field_halves=525, late=0):
    return (CLOCK - late) % (field_halves * HALF) < 3 * LINE


def serrated_once_a_line(field_halves=525):
    return np.where(vsync(field_halves), CLOCK % LINE < LINE - SYNC, HSYNC)


def flipped(low, line, clock, width):
    """With the level turned over at a place, counted from the first vertical sync."""
    return low ^ ((line * LINE + clock <= CLOCK) & (line * LINE + clock + width > CLOCK))


def check(low, **options):
    block = Block({"sync_n": (~low).astype(np.uint8)})
    whole, pieces = CompositeChecker(**options), CompositeChecker(**options)
    whole.feed(block)
    for piece in random_cuts(block):
        pieces.feed(piece)
    assert whole.finish() == pieces.finish()
    assert whole.format.name == "525i"
    return whole.finish()


def pulses_of(low):
    return list(PulseFinder()(Block({"sync_n": (~low).astype(np.uint8)})))


@pytest.mark.parametrize("mode", [None, "525i"])
def test_the_standards_sync_passes(mode):
    assert check(ntsc(), mode=mode) == ()


@pytest.mark.parametrize(
    ("line", "clock", "width", "text"),
    [
        (100, 300, 2, "runt pulse of 2 cycles"),
        (100, HALF, 1, "runt pulse of 1 cycle"),
        (100, -3, 1, "runt pulse of 1 cycle"),
        (100, SYNC + 1, 1, "runt pulse of 1 cycle"),
        (100, 3, SYNC - 3, "runt pulse of 3 cycles"),
        (4, 2, 29, "runt pulse of 2 cycles"),
        (4, 200, 4, "runt pulse of 4 cycles"),
        (1, 400, 1, "runt pulse of 1 cycle"),
        (-4, HALF, 1, "runt pulse of 1 cycle"),
        (100, 1, 1, "glitch of 1 cycle splits"),
        (100, 30, 2, "glitch of 2 cycles splits"),
        (1, 200, 1, "glitch of 1 cycle splits"),
        (100, 500, 40, "extra pulse of 40 cycles"),
        (100, HALF, 31, "extra pulse of 31 cycles"),
    ],
)
def test_a_glitch_is_one_finding(line, clock, width, text):
    (found,) = check(flipped(ntsc(), line, clock, width))
    assert (found.severity, found.count) == ("error", 1)
    assert text in found.message


@pytest.mark.parametrize("clock", [20, 400, 700])
def test_a_glitch_in_every_line_is_one_finding(clock):
    in_picture = (CLOCK // HALF + 8) % 525 > 24
    (found,) = check(ntsc() ^ (in_picture & (clock == CLOCK % LINE)))
    assert "1 cycle" in found.message
    assert found.count > 700


def test_a_runt_stays_apart_from_other_faults():
    broad, runt = check(flipped(ntsc(broad=424), 50, 600, 2))
    assert (broad.measured, broad.expected) == (424, 366)
    assert "runt" in runt.message


@pytest.mark.parametrize("sync", [5, 40])
def test_line_syncs_that_are_all_too_narrow_are_just_that(sync):
    (found,) = check(ntsc(sync=sync))
    assert (found.rule, found.severity, found.measured) == ("composite-pulse-width", "error", sync)


@pytest.mark.parametrize(
    ("low", "texts"),
    [
        (lambda: ntsc(equalizing=0), ["no equalizing"]),
        (serrated_once_a_line, ["lacks serrations", "no equalizing"]),
        (lambda: HSYNC | vsync(), ["lacks serrations", "no equalizing"]),
        (lambda: HSYNC ^ vsync(), ["edge comes 63 cycles late", "lacks serr", "no equalizing"]),
        (lambda: HSYNC ^ vsync(late=122), ["edge comes", "lacks serr", "no equalizing"]),
        (lambda: np.where(vsync(), CLOCK % HALF >= SYNC, ntsc()), ["edge comes 63 cycles late"]),
    ],
)
def test_what_televisions_lock_to_fails_only_against_a_given_mode(low, texts):
    for mode, severity in ((None, "warning"), ("525i", "error")):
        found = check(low(), mode=mode)
        assert [finding.severity for finding in found] == [severity] * len(texts), found
        assert all(any(text in finding.message for finding in found) for text in texts)


def test_a_simplified_sync_may_start_and_stop_anywhere():
    low = HSYNC ^ vsync(late=122)
    for cut in range(19 * LINE, 24 * LINE, 389):
        found = check(low[cut : cut + 788 * LINE])
        assert {finding.severity for finding in found} == {"warning"}, cut


def test_a_vertical_sync_too_short_to_lock_to_is_an_error():
    found = check(HSYNC | (CLOCK % (525 * HALF) < LINE))
    assert any(f.severity == "error" and "vertical sync lasts" in f.message for f in found)


@pytest.mark.parametrize("lines", [262, 263, 312])
def test_progressive_home_computers_are_no_format(lines):
    halves = 2 * lines
    for low in (ntsc(field_halves=halves), serrated_once_a_line(halves), HSYNC ^ vsync(halves)):
        assert recognise(pulses_of(low), LINE) is None


def sampled(low, per_clock, jitter):
    """On another clock, with each edge up to `jitter` samples off."""
    edges = (np.flatnonzero(np.diff(low)) + 1) * per_clock
    edges += np.random.default_rng(1).uniform(-jitter, jitter, len(edges))
    return np.searchsorted(edges, np.arange(int(len(low) * per_clock))) % 2 != low[0]


@pytest.mark.parametrize("mode", [None, "525i"])
@pytest.mark.parametrize("per_clock", [0.6, 1.003, 1525.9 / LINE])
def test_nothing_is_reported_within_the_uncertainty(mode, per_clock):
    low = sampled(ntsc(), per_clock, jitter=1.5)
    assert check(low, mode=mode)
    assert check(low, mode=mode, uncertainty=2) == ()
    (found,) = check(sampled(ntsc(sync=76), per_clock, jitter=0.5), mode=mode, uncertainty=1)
    assert "a line sync lasts" in found.message


def test_the_line_is_measured_through_jitter():
    pulses = pulses_of(sampled(ntsc(), 1525.9 / LINE, jitter=3))
    assert (line_period(pulses), round(mean_line_period(pulses), 1)) == (1526, 1525.9)


def test_a_negative_uncertainty_is_refused():
    with pytest.raises(InputError, match="uncertainty is -1"):
        CompositeChecker(uncertainty=-1)
