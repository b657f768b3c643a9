"""The chips and the cable on link_board.v: alone against the vectors, then with the cores."""

import cocotb
import numpy as np
import pytest
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles, Timer

from frontporch.models import InputError
from frontporch.models.cable import Cable
from frontporch.tb.channel_link import ChannelLinkBus, ChannelLinkSource
from frontporch.tb.ds90cr28x import (
    Ds90cr281,
    Ds90cr281Bus,
    Ds90cr282,
    Ds90cr282Bus,
    LvdsBus,
    LvdsCable,
)
from frontporch.tb.parts import PartFailure, start_clock
from tests.models.cable.wires import errors, some_words, texts

WORDS = some_words(14)
NOISE = np.random.default_rng(1).integers(1, 1 << 28, 60).tolist()
OPEN = "0" if cocotb.SIM_NAME.lower().startswith("verilator") else "Z"


def now():
    return get_sim_time("ns")


async def ns(time):
    await Timer(round(time * 1000), "ps")


def has(seen, words):
    seen = list(seen)
    return any(seen[n : n + len(words)] == words for n in range(len(seen)))


def pairs(dut):
    wires = dut.a_lanes, dut.a_lane_clock, dut.a_lanes_n, dut.a_lane_clock_n
    return "".join(str(wire.value) for wire in wires)


async def parallel_port(dut, words, setup_ns=12.0):
    """Send `words` at 40 MHz. The first is taken 12.5 ns from now."""
    dut.pwrdn_n.value = 1
    for word in words:
        dut.txclk_in.value = 0
        await ns(12.5 - setup_ns)
        dut.txin.value = word
        await ns(setup_ns)
        dut.txclk_in.value = 1
        await ns(12.5)


async def drive_pairs(dut, words, n_late_ns=0.05):
    """The literal vectors at 40 MHz, with the N wires a little late."""
    start = now()
    for slot, levels in enumerate(zip(*texts(words).values(), strict=True)):
        lanes, clock = int("".join(levels[3::-1]), 2), int(levels[4])
        dut.a_lanes.value, dut.a_lane_clock.value = lanes, clock
        await ns(n_late_ns)
        dut.a_lanes_n.value, dut.a_lane_clock_n.value = lanes ^ 15, clock ^ 1
        await ns(start + (slot + 1) * 25 / 7 - now())


def strobed(clock, data):
    """A list that grows by the time and the word at each rising edge of `clock`."""
    seen = []

    async def watch():
        while True:
            await clock.rising_edge
            seen.append((now(), int(data.value)))

    cocotb.start_soon(watch())
    return seen


@cocotb.test()
async def the_transmitter_sends_the_vectors_on_both_wires(dut):
    chip = Ds90cr281(LvdsBus.from_prefix(dut, "a"), Ds90cr281Bus.from_entity(dut), lock_time_ns=0)
    start = now()
    cocotb.start_soon(parallel_port(dut, [0, 0, *WORDS, 0, 0]))
    await ns(60)
    assert pairs(dut) == OPEN * 10
    await dut.a_lane_clock.rising_edge
    assert now() - start == pytest.approx(62.5 + 7.35)
    await ns(2.5 * 25 / 7)
    for *lanes, clock in zip(*texts(WORDS).values(), strict=True):
        p = "".join(lanes[::-1]) + clock
        assert pairs(dut) == p + p.translate(str.maketrans("01", "10"))
        await ns(25 / 7)
    assert chip.check() == []


@cocotb.test()
async def the_transmitter_floats_tpdd_after_power_down_even_with_no_clock(dut):
    chip = Ds90cr281(LvdsBus.from_prefix(dut, "a"), Ds90cr281Bus.from_entity(dut), lock_time_ns=200)
    await parallel_port(dut, WORDS)
    dut.pwrdn_n.value = 0
    await ns(99.999)
    assert pairs(dut).count("1") == 5
    await ns(0.002)
    assert pairs(dut) == OPEN * 10
    await ns(300)
    await parallel_port(dut, WORDS[:8])
    assert pairs(dut) == OPEN * 10 and not chip.locked
    await parallel_port(dut, WORDS[:4])
    assert pairs(dut).count("1") == 5 and chip.locked
    assert chip.check() == []


@cocotb.test()
async def the_transmitter_checks_its_port(dut):
    chip = Ds90cr281(None, Ds90cr281Bus.from_entity(dut), lock_time_ns=0)
    await parallel_port(dut, WORDS, setup_ns=7.9)
    with pytest.raises(PartFailure, match=r"7.900 ns; the DS90CR281's TSTC minimum is 8.000"):
        chip.check()
    assert chip.check(waive=["setup-time"]) == []


@cocotb.test()
async def the_receiver_strobes_the_vectors_and_holds_when_the_clock_stops(dut):
    dut.pwrdn_n.value, dut.a_lane_clock.value, dut.a_lane_clock_n.value = 1, 0, 1
    await ns(10)
    chip = Ds90cr282(LvdsBus.from_prefix(dut, "a"), Ds90cr282Bus.from_entity(dut), lock_time_ns=0)
    start, seen = now(), strobed(dut.rxclk_out, dut.rxout)
    await drive_pairs(dut, [0, *WORDS, *WORDS[:2]])
    await ns(500)
    assert [word for _, word in seen] == WORDS == (await chip.read(14)).tolist()
    assert seen[0][0] - start == pytest.approx((1 + 5 / 7 + 2) * 25 + 0.05 + 9.75, abs=0.002)
    assert (dut.rxout.value, dut.rxclk_out.value) == (WORDS[0], 0)
    assert chip.check() == []


@cocotb.test()
async def the_receiver_holds_its_outputs_in_power_down(dut):
    dut.pwrdn_n.value = 1
    chip = Ds90cr282(LvdsBus.from_prefix(dut, "a"), Ds90cr282Bus.from_entity(dut), lock_time_ns=0)
    seen = strobed(dut.rxclk_out, dut.rxout)
    await drive_pairs(dut, WORDS)
    dut.pwrdn_n.value, down = 0, now()
    await drive_pairs(dut, 3 * WORDS)
    held = dut.rxout.value
    for word in WORDS:
        await drive_pairs(dut, [word])
        assert dut.rxout.value == held
    assert 975 < seen[-1][0] - down <= 1000 and not chip.locked
    dut.pwrdn_n.value = 1
    await drive_pairs(dut, WORDS)
    assert [word for _, word in seen[-7:]] == WORDS[4:11]
    assert not errors(chip.check())


@cocotb.test()
async def the_receiver_reads_the_exported_transmitter(dut):
    dut.tx_rst.value, dut.tx_word.value = 1, 0
    start_clock(dut.tx_clk, 39e6, bit_clock=dut.tx_bit_clk)
    await ClockCycles(dut.tx_clk, 3)
    lvds = LvdsBus.from_prefix(dut, "tx")
    single_ended = ChannelLinkBus.from_prefix(dut, "tx")
    outputs = Ds90cr282Bus.from_entity(dut, pwrdn_n=None)
    good = Ds90cr282(lvds, outputs, cable=Cable(length_ft=10, jitter_ps=300), lock_time_ns=100)
    plain = Ds90cr282(single_ended, lock_time_ns=100)
    skewed = Ds90cr282(lvds, cable=Cable(skew_ps={3: 1500}), lock_time_ns=100)
    unready = Ds90cr282(lvds)
    seen = strobed(dut.rxclk_out, dut.rxout)
    dut.tx_rst.value = 0
    for word in [0] * 10 + NOISE + [0] * 8:
        dut.tx_word.value = word
        await dut.tx_clk.rising_edge
    assert has([word for _, word in seen], NOISE)
    for chip in (good, plain):
        assert has(await chip.read(chip.count()), NOISE) and chip.check() == []
    assert not has(await skewed.read(skewed.count()), NOISE)
    assert [(f.rule, f.signal) for f in skewed.finish()] == [
        ("ds90cr28x-sampling-window", "rxin[3]")
    ]
    with pytest.raises(PartFailure, match="shorten lock_time_ns"):
        unready.check()


@cocotb.test()
async def the_exported_receiver_reads_the_transmitter_and_outlives_unplugging(dut):
    dut.rx_rst.value = 1
    cable = Cable(length_ft=6, jitter_ps=300)
    lvds = LvdsBus.from_prefix(dut, "rx")
    chip = Ds90cr281(lvds, clock_hz=1e9 / 28, cable=cable, floating=0, lock_time_ns=99)
    await dut.rx_lane_clock.rising_edge
    await ns(3.7)  # In place of a PLL: the first edge comes near the middle of the next bit.
    start_clock(dut.rx_bit_clk, 250e6)
    await ClockCycles(dut.rx_bit_clk, 2)
    dut.rx_rst.value = 0
    seen = strobed(dut.rx_strobe, dut.rx_word)
    upsets = [(chip.unplug, chip.plug), (chip.power_down, chip.power_up)]
    for losses, (stop, resume) in enumerate(upsets):
        await chip.wait()
        await ns(12 * 28)
        assert dut.rx_locked.value == 1
        await chip.send(NOISE)
        await chip.wait()
        await ns(5 * 28)
        assert has([word for _, word in seen], NOISE) and dut.rx_lock_losses.value == losses
        seen.clear()
        stop()
        await ns(300)
        assert dut.rx_locked.value == 0 and str(dut.rx_lanes.value) == "0000"
        resume()
    assert not errors(chip.check())


@cocotb.test()
async def a_cable_between_pins(dut):
    source = ChannelLinkSource(ChannelLinkBus.from_prefix(dut, "a"), clock_hz=39e6)
    far = LvdsBus.from_prefix(dut, "b")
    spec = Cable(swapped_pairs=[0], skew_ps={1: 400}, bit_error_rate={2: 0.02})
    cable = LvdsCable(source.bus, far, spec)
    chip = Ds90cr282(far, lock_time_ns=0)
    await source.send([0] * 5 + NOISE)
    lane_2 = 0x7780000
    got = await chip.read(70)
    assert has((got ^ 0xDF) & ~np.uint32(lane_2), [word & ~lane_2 for word in NOISE])
    assert not has(got ^ 0xDF, NOISE) and cable.bit_errors[2] > 3
    assert chip.check() == []

    await dut.a_lane_clock.rising_edge
    start = now()
    await ns(0.005)
    await dut.b_lane_clock.rising_edge
    assert now() - start == pytest.approx(0.01)
    cable.unplug()
    await ns(1)
    assert (dut.b_oe.value, str(dut.b_lane1.value)) == (0, OPEN)
    cable.plug()
    await ns(1)
    assert dut.b_oe.value == 1 and cable.check() == []


@cocotb.test()
async def chip_to_chip_with_too_little_swing(dut):
    lvds = LvdsBus.from_prefix(dut, "a")
    tx = Ds90cr281(lvds, clock_hz=20e6, lock_time_ns=300)
    rx, deaf = (Ds90cr282(lvds, cable=Cable(swing_mv=mv), lock_time_ns=0) for mv in (250, 80))
    await tx.send([0] * 4 + WORDS)
    assert has(await rx.read(30), WORDS)
    assert errors(deaf.finish()) == {"lvds-swing", "ds90cr28x-pll-never-locked"}
    assert tx.check() == rx.check() == []


@cocotb.test()
async def waits_end_and_bad_input_is_refused(dut):
    lvds, port = LvdsBus.from_prefix(dut, "a"), Ds90cr281Bus.from_entity(dut)
    chip = Ds90cr281(lvds, clock_hz=40e6)
    with pytest.raises(PartFailure, match=r"(?s)has no lock after 200 ns.*shorten lock_time_ns"):
        await chip.wait(timeout_ns=200)
    driven = Ds90cr281(None, port)
    driven.finish()
    for wrong, message in (
        (lambda: Ds90cr281(lvds), "or else a clock_hz"),
        (lambda: Ds90cr281(lvds, port, clock_hz=40e6), "or else a clock_hz"),
        (lambda: Ds90cr281(port, clock_hz=40e6), "use ChannelLinkBus"),
        (lambda: Ds90cr282(lvds, cable=Cable(lanes=3)), "lanes=4"),
        (lambda: Ds90cr282(LvdsBus.from_prefix(dut, "a", lanes=None)), "needs lanes="),
        (lambda: Ds90cr282(lvds, lock_tim_ns=0), "did you mean lock_time_ns"),
        (lambda: chip.send_nowait(1 << 28), "does not fit"),
        (lambda: driven.send_nowait(1), "the design drives txin"),
        (driven.power_down, "pwrdn_n is on the part's bus"),
        (chip.unplug, "has no cable"),
    ):
        with pytest.raises(InputError, match=message):
            wrong()
