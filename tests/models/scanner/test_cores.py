import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.scanner import (
    ScannerCaptureModel,
    ScannerTimingModel,
    Vsp3200ProgrammerModel,
)
from frontporch.models.vsp3200 import Vsp3200Checker, Vsp3200RegistersModel
from tests.support import step_in_pieces

TINY = {"pixels": 2, "dummy_pixels": 1, "black_pixels": 1, "gap_pixels": 10}


def trace(column):
    return "".join(".#"[int(level)] for level in column)


def frame(lines=1, period=6, **mode):
    timing = ScannerTimingModel(adcck_cycles=period, **TINY)
    return Block.join(map(timing.step, timing.request(lines, **mode)))


def noise(seed, rows, **columns):
    """Random columns: a float is the chance of a 1, and a whole number is a width."""
    random = np.random.default_rng(seed)
    return Block(
        {
            name: random.random(rows) < kind if kind < 1 else random.integers(0, 1 << kind, rows)
            for name, kind in columns.items()
        }
    )


def test_a_pixel_period():
    three, one = frame().cut(1, 19), frame(period=8, one_channel=True).cut(1, 9)
    waves = {
        "adcck": ("###...###...###...", "####...."),
        "ck1": (".#................", ".##....."),
        "ck2": ("...............#..", "....##.."),
        "rs": ("#.................", "#......."),
        "phi": (".........#########", "....####"),
    }
    assert {pin: (trace(three[pin]), trace(one[pin])) for pin in waves} == waves


def test_lines_run_back_to_back():
    out = frame(2, one_channel=True, line_clamp=True)
    waves = {
        "sh": "#.............",
        "clp": "#.............",
        "black": ".#............",
        "active": "..##..........",
        "busy": "##############",
    }
    for pin, wave in waves.items():
        assert trace(out[pin][1::6]) == wave * 2 + "..."
    assert np.array_equal(frame()["clp"], frame()["busy"])


def test_reset_stops_a_line_and_the_mode_holds_for_one():
    row = np.arange(200)
    inputs = {"run": row < 20, "one_channel": row < 12, "line_clamp": 0, "rst": row == 9}
    out = ScannerTimingModel(**TINY).step(Block(inputs))
    assert trace(out["busy"]) == "." + "#" * 9 + "." + "#" * 84 + "." * 105


@pytest.mark.parametrize("period", [6, 8, 20])
@pytest.mark.parametrize("one_channel", [False, True])
def test_the_clocks_keep_the_rules(period, one_channel):
    programmer = Vsp3200ProgrammerModel()
    host = programmer.step(programmer.request(0, 0x88 if one_channel else 0x80))
    clocks = frame(2, period, one_channel=one_channel).select("adcck", "ck1", "ck2", "clp")
    checker = Vsp3200Checker(part="vsp3210", row_ns=125 / period)
    checker.feed(host | dict.fromkeys(clocks.columns, 0))
    checker.feed(clocks | dict.fromkeys(("sclk", "sd", "wrt"), 0))
    assert checker.finish() == []


@pytest.mark.parametrize(
    ("options", "message"), [({"adcck_cycles": 7}, "even"), ({"gap_pixels": 9}, "from 10")]
)
def test_bad_timing(options, message):
    with pytest.raises(InputError, match=message):
        ScannerTimingModel(**options)


def test_serial_write_waveform():
    programmer = Vsp3200ProgrammerModel(step_cycles=1)
    out = programmer.step(programmer.request(0b110, 0b10_0000_0101))
    assert trace(out["sd"]) == ".####..##............##..##...."
    assert trace(out["sclk"]) == "." + ".#" * 13 + "...."
    assert trace(out["wrt"]) == "." * 28 + "#.."
    assert trace(out["busy"]) == "." + "#" * 29 + "."
    assert trace(out["done"]) == "." * 30 + "#"


def test_parallel_read_waveform():
    programmer = Vsp3200ProgrammerModel()
    out = programmer.step(programmer.request(5, 99, read=True) | {"b_in": np.arange(14)})
    assert trace(out["oe_n"]) == ".############."
    assert trace(out["ps"]) == "...########..."
    assert trace(out["rd"]) == ".......##....."
    assert out["b_oe"].tolist() == [0] * 5 + [0x1C00] * 6 + [0] * 3
    assert out["b_out"].tolist() == [0] * 5 + [0x1400] * 6 + [0] * 3
    assert out["read_data"].tolist() == [0] * 9 + [8] * 5


def test_a_reset_aborts_and_a_start_while_busy_is_ignored():
    programmer, row = Vsp3200ProgrammerModel(step_cycles=1), np.arange(8)
    request = programmer.request(1, 2, parallel=True)
    assert trace(programmer.step(request | {"start": row < 7})["done"]) == ".......#"
    out = programmer.step(request | {"rst": row == 6})
    assert (trace(out["busy"]), trace(out["done"])) == (".######.", "........")


@pytest.mark.parametrize("assumptions", ["default", "alternate"])
@pytest.mark.parametrize("parallel", [False, True])
def test_the_programmer_reaches_the_registers(assumptions, parallel):
    programmer, chip = (
        Vsp3200ProgrammerModel(assumptions=assumptions),
        Vsp3200RegistersModel(assumptions=assumptions),
    )
    checker = Vsp3200Checker(assumptions=assumptions, row_ns=20)

    def access(*request, **how):
        host = programmer.step(programmer.request(*request, **how))
        pins = host | host.select(b_in="b_out", host_oe="b_oe")
        checker.feed(pins | dict.fromkeys(("adcck", "ck1", "ck2", "clp"), 0))
        return chip.step(pins)["b_out"].max()

    written = [0x4A, 0x2B1, 0x134, 0x3FF, 7, 40, 63]
    for address, value in enumerate(written):
        access(address, value, parallel=parallel)
    assert [access(address, read=True) for address in range(7)] == written
    assert checker.finish() == []


@pytest.mark.parametrize(("cfg", "order"), [(0x00, [0, 1, 2]), (0x40, [2, 1, 0])])
def test_capture_takes_the_words_that_follow_by_the_latency(cfg, order):
    clocks = frame()
    conversion = np.maximum(np.arange(len(clocks)) - 1, 0) // 6
    out = ScannerCaptureModel().step(clocks | {"data": conversion, "cfg": cfg, "rst": 0})
    # Pixel 2 is sampled during pixel 3, in conversions 9 to 11, and shows 7 later.
    got = np.stack([out[name][out["valid"] == 1] for name in ("red", "green", "blue")], 1)
    assert got[:, order].tolist() == [[16, 17, 18], [19, 20, 21]]
    assert np.flatnonzero(out["valid"]).tolist() == [2 + 6 * 19, 2 + 6 * 22]
    assert np.flatnonzero(out["lval"]).tolist() == list(range(2 + 6 * 17, 2 + 6 * 23))


def test_a_reset_empties_the_capture_pipeline():
    clocks = frame()
    out = ScannerCaptureModel().step(
        clocks | {"data": 1, "cfg": 0, "rst": np.arange(len(clocks)) == 100}
    )
    assert not out["valid"].any()
    assert not out["lval"].any()


@pytest.mark.parametrize("seed", range(3))
def test_cuts_do_not_matter(seed):
    levels = ("one_channel", "line_clamp", "parallel", "read", "adcck", "ck2", "active", "busy")
    rare = {"rst": 0.004, "run": 0.3, "start": 0.1, "ck1": 0.1}
    wide = {"address": 3, "data": 10, "b_in": 10, "cfg": 8}
    block = noise(seed, 3000, **dict.fromkeys(levels, 0.5), **rare, **wide)
    for make in (lambda: ScannerTimingModel(**TINY), Vsp3200ProgrammerModel, ScannerCaptureModel):
        assert step_in_pieces(make(), block, seed) == make().step(block)
