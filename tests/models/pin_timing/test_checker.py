from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from frontporch.models import InputError
from frontporch.models.cdk3404 import cdk3404_timing
from frontporch.models.pin_timing import BoardDelays, Limit, PinTiming, TimingChecker, check_rate
from frontporch.models.ths8134 import THS8134_TIMING
from frontporch.models.video import Mode

CDK = cdk3404_timing()
LINK = PinTiming(
    chip="DS90CR281",
    edge="falling",
    setup=Limit("TSTC", "set-up", min_ns=8, source="test"),
    high=Limit("TCIH", "high time", min_periods=0.35, max_periods=0.65, source="test"),
    period=Limit("TCIP", "period", min_ns=25, max_ns=50, source="test"),
)


def check(timing, period=20.0, high=None, change=None, delays=None):
    """Ten cycles in which the data changes `change` ns after each rising edge."""
    rising = 100 + period * np.arange(10)
    checker = TimingChecker(timing, delays=delays)
    changes = {"g": rising + (0.4 * period if change is None else change)}
    checker.feed(rising_ns=rising, falling_ns=rising + (high or period / 2), changes_ns=changes)
    return checker.finish()


def rules(findings):
    return [finding.rule for finding in findings]


@pytest.mark.parametrize(
    ("timing", "good", "bad", "rule"),
    [
        (CDK, {"change": 18.0}, {"change": 18.01}, "setup-time"),
        (cdk3404_timing("C"), {"change": 18.0}, {"change": 18.01}, "setup-time"),
        (cdk3404_timing("25C"), {"change": 18.5}, {"change": 18.51}, "setup-time"),
        (CDK, {"change": 0.6}, {"change": 0.59}, "hold-time"),
        (CDK, {"high": 2.0}, {"high": 1.99}, "clock-pulse-width"),
        (CDK, {"high": 18.0}, {"high": 18.01}, "clock-pulse-width"),
        (CDK, {"period": 5.554}, {"period": 5.55}, "clock-period"),
        (THS8134_TIMING, {"change": 17.0}, {"change": 17.01}, "setup-time"),
        (THS8134_TIMING, {"high": 5.0}, {"high": 4.99}, "clock-pulse-width"),
        (THS8134_TIMING, {"high": 15.0}, {"high": 15.01}, "clock-pulse-width"),
        (THS8134_TIMING, {"period": 12.5}, {"period": 12.49}, "clock-period"),
    ],
)
def test_each_limit_of_the_dacs(timing, good, bad, rule):
    assert check(timing, **good) == []
    assert rules(check(timing, **bad)) == [rule]


@pytest.mark.parametrize(
    ("period", "high", "change", "expected"),
    [
        (40, 14, 1, []),
        (40, 26, 1, []),
        (40, 13.9, 1, ["clock-duty-cycle"]),
        (40, 26.1, 1, ["clock-duty-cycle"]),
        (50, 17, 1, ["clock-duty-cycle"]),
        (51, 25, 1, ["clock-period"]),
        (40, 20, 12.1, ["setup-time"]),
    ],
)
def test_fractions_of_the_period_on_a_falling_edge(period, high, change, expected):
    assert rules(check(LINK, period, high, change)) == expected


def test_a_finding_says_where_and_by_how_much():
    (finding,) = check(CDK, change=19)
    assert finding.message == (
        "g: set-up before CLK is 1.000 ns; the CDK3404's tS minimum is 2.000 ns"
    )
    assert (finding.time_ns, finding.cycle, finding.count) == (119, 1, 9)
    assert (finding.measured, finding.expected, finding.severity) == (1, 2, "error")
    assert finding.source == "CDK3404, Switching Characteristics, -40 to 125 C"


@pytest.mark.parametrize("change", [0, 10])
def test_zero_delay_gives_a_note_and_no_alarm(change):
    (note,) = check(CDK, change=change)
    assert (note.rule, note.severity) == ("timing-not-checked", "note")
    assert "give the board's delays" in note.message


@pytest.mark.parametrize(
    ("timing", "delays", "expected"),
    [
        (CDK, {"data_ns": (2, 6)}, []),
        (CDK, {"data_ns": (2, 6), "clock_ns": 1.5}, [("hold-time", 0.5)]),
        (CDK, {"data_ns": (2, 23)}, [("setup-time", -3)]),
        (CDK, {"data_ns": (2, 6), "pins_ns": {"g": (0, 1)}}, [("hold-time", 0)]),
        (CDK, {"data_ns": (2, 6), "pins_ns": {"typo": (0, 1)}}, [("timing-not-checked", None)]),
        (THS8134_TIMING, {"data_ns": (1, 2), "clock_ns": 1}, []),
        (THS8134_TIMING, {"data_ns": (1, 2), "clock_ns": 1.1}, [("hold-time", -0.1)]),
    ],
)
def test_board_delays_make_a_zero_delay_run_checkable(timing, delays, expected):
    findings = check(timing, change=0, delays=BoardDelays(**delays))
    assert [(finding.rule, finding.measured) for finding in findings] == expected


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        ({}, "no whole cycle"),
        ({"rising_ns": [0, 20], "changes_ns": {"g": [5]}}, "only one edge"),
        ({"rising_ns": [0, 20], "falling_ns": [10], "changes_ns": {"g": []}}, "no input changed"),
    ],
)
def test_what_was_not_checked_is_said(edges, words):
    checker = TimingChecker(CDK)
    checker.feed(**edges)
    (note,) = checker.finish()
    assert note.rule == "timing-not-checked" and words in note.message


@pytest.mark.parametrize("timing", [CDK, LINK])
@pytest.mark.parametrize("delays", [None, BoardDelays(data_ns=(0.2, 1))])
def test_chunks_do_not_matter(timing, delays):
    rng = np.random.default_rng(0)
    clock = np.cumsum(rng.integers(1, 20, 400)).astype(float)
    changes = np.sort(rng.integers(0, 2 * clock[-1], 3000) / 2)

    def findings(cuts):
        checker = TimingChecker(timing, delays=delays)
        for low, high in pairwise([-1, *cuts, np.inf]):
            # A change at the time of a cut is fed before the edge that launched it.
            rising, falling = (t[(low <= t) & (t < high)] for t in (clock[::2], clock[1::2]))
            part = changes[(low < changes) & (changes <= high)]
            checker.feed(rising_ns=rising, falling_ns=falling, changes_ns={"g": part})
        return checker.finish()

    assert len(findings([])) >= 3
    assert findings(np.sort(rng.integers(0, clock[-1], 900))) == findings([])


def mode(clock_hz):
    sizes = {f"{a}_{part}": 8 for a in "hv" for part in ("active", "front", "sync", "back")}
    return Mode(pixel_clock_hz=clock_hz, **sizes)


def test_a_mode_past_the_conversion_rate_is_reported():
    assert check_rate(THS8134_TIMING, mode(80_000_000)) == []
    assert check_rate(CDK, mode(180_000_000)) == []
    assert check_rate(THS8134_TIMING, mode(13_500_000), clocks_per_pixel=2) == []
    assert rules(check_rate(CDK, mode(180_000_001))) == ["conversion-rate"]
    (finding,) = check_rate(THS8134_TIMING, mode(74_250_000), clocks_per_pixel=2)
    assert "148.5 MHz (2 clocks a pixel), past the THS8134's 80 MSPS" in finding.message
    assert "below" in check_rate(LINK, mode(13_500_000))[0].message
    assert rules(check_rate(CDK, mode(0))) == ["timing-not-checked"]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Limit("t", "x", source="s"), "no bound"),
        (lambda: Limit("t", "x", min_ns=2, max_ns=1, source="s"), "smaller figure first"),
        (lambda: BoardDelays(data_ns=3), "earliest, latest"),
        (lambda: BoardDelays(data_ns=(0, float("nan"))), "finite"),
        (lambda: replace(CDK, edge="both"), "clock edge"),
        (lambda: cdk3404_timing("B"), "25C, C, A"),
        (lambda: TimingChecker(CDK).feed(rising_ns=[2, 1]), "out of order"),
    ],
)
def test_bad_input_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()
