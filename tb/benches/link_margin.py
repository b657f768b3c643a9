"""Skew and jitter on a cable, against the DS90CR282's RSKM and the receiver core; eye diagrams."""

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.cable import Cable
from frontporch.models.cable.sampled import Sampler
from frontporch.models.channel_link import ChannelLinkRxModel
from frontporch.models.channel_link.aligner import LOCK_WORDS
from frontporch.models.channel_link.layout import SLOTS
from frontporch.models.ds90cr28x.data import DS90CR281, DS90CR282, ReceiverData
from frontporch.models.ds90cr28x.margin import FIRST_WORD, Traffic, clean_up_to, widened
from frontporch.models.ds90cr28x.plots import Bathtub, plot_bathtubs, plot_eyes
from frontporch.models.errors import in_range
from frontporch.models.finding import Rule
from frontporch.rtl.channel_link import ChannelLinkRx

from ..bench.bench import Bench, Cover
from ..bench.rig import Rig
from ..bench.stimulus import random_bits

_NOTE_6 = "DS90CR281/282, RSKM and Note 6"
TOO_NARROW = Rule(
    "ds90cr28x-errors-inside-rskm", "No bit is lost to skew and jitter within RSKM.", _NOTE_6
)
TOO_WIDE = Rule("ds90cr28x-no-errors-outside-rskm", "Every lane has errors at twice RSKM.", _NOTE_6)
CABLE_ERRORS = Rule(
    "lvds-cable-loses-bits", "The chosen cable carries every word at 40 MHz.", _NOTE_6
)
POINTS = Cover(
    "link_margin.rskm",
    [f"{mhz} MHz, {side}" for mhz in DS90CR282.skew_margin_ps for side in ("inside", "outside")],
    _NOTE_6,
)

_FASTEST_MHZ = 40
_CORE_WORDS = 40
_CORE_ROWS = 18
"""From a word's first slot to the row in which the core gives it out."""


def run(rig: Rig) -> None:
    seed, chosen = int(rig.random("cable").integers(1 << 32)), rig.parameters
    own = Cable(seed=seed, length_ft=chosen["length_ft"], jitter_ps=chosen["jitter_ps"])
    receiver = widened(DS90CR282, in_range("widen_window_ps", chosen["widen_window_ps"], -500, 500))
    words = random_bits(rig.random("words"), 28, 500 if rig.short else 2000)
    rig.run.measurements["datasheet_tccs_ps"] = DS90CR281.channel_skew_ps
    rig.run.notes.append(
        "the DS90CR282's sampling window is derived from RSKM, so its measured margin shows that "
        "the models agree with the datasheet, and says nothing new about the chip"
    )
    sweeps = [_chip(rig, Traffic(words, mhz), receiver, seed) for mhz in DS90CR282.skew_margin_ps]

    traffic = Traffic(words, _FASTEST_MHZ)
    errors = int(traffic.errors(own, receiver).sum())
    rig.run.measurements["measured_cable_bit_errors"] = errors
    if errors:
        message = f"{own.length_ft:g} ft with {own.jitter_ps:g} ps of jitter: {errors} wrong bits"
        rig.report([CABLE_ERRORS.broken(message, measured=errors, expected=0)])
    for mhz in [_FASTEST_MHZ] if rig.short else DS90CR282.skew_margin_ps:
        _core(rig, Traffic(words[:_CORE_WORDS], mhz), seed)

    rig.save_figure("eyes", "The eye of each lane", lambda: plot_eyes(traffic, own, receiver))
    rig.save_figure("bathtubs", "The bathtub curves of each lane", lambda: plot_bathtubs(sweeps))


def _cable(seed: int, skew_ps: float, jitter_ps: float) -> Cable:
    """Every data lane is `skew_ps` behind the clock."""
    return Cable(seed=seed, skew_ps={"clock": -float(skew_ps)}, jitter_ps=float(jitter_ps))


def _steps(limit_ps: float, step_ps: int) -> Column:
    return step_ps * np.arange(-(limit_ps // step_ps), limit_ps // step_ps + 1)


def _chip(rig: Rig, traffic: Traffic, receiver: ReceiverData, seed: int) -> Bathtub:
    mhz, step = traffic.clock_mhz, 100 if rig.short else 50
    rskm = DS90CR282.skew_margin_ps[mhz]
    skews, jitters = _steps(2 * rskm + 200, step), np.array([0, rskm / 2, rskm])
    rig.progress(f"DS90CR282 at {mhz} MHz", 0, 0)
    errors = np.array(
        [[traffic.errors(_cable(seed, s, j), receiver) for s in skews] for j in jitters]
    )
    shakes = np.arange(0, 3 * rskm, step)
    shaken = np.array([traffic.errors(_cable(seed, 0, j), receiver).sum() for j in shakes])
    margin = clean_up_to(skews, errors[0].sum(axis=1))
    rig.run.measurements |= {
        f"datasheet_rskm_{mhz}mhz_ps": rskm,
        f"measured_chip_skew_{mhz}mhz_ps": margin,
        f"measured_chip_jitter_{mhz}mhz_ps": clean_up_to(shakes, shaken),
    }

    inside = _judge_inside(rig, f"the DS90CR282 at {mhz} MHz", rskm, skews, jitters, errors.sum(2))
    outside = abs(skews) >= 2 * rskm
    if margin > 1.25 * rskm or not errors[:, outside].all():
        message = f"the DS90CR282 at {mhz} MHz stands {margin:g} ps of skew; RSKM is {rskm} ps"
        rig.report([TOO_WIDE.broken(message, measured=margin, expected=rskm)])
    for side, points in (("inside", inside), ("outside", outside)):
        rig.cover(POINTS, np.where(points, POINTS.bins.index(f"{mhz} MHz, {side}"), -1))
    return Bathtub(
        clock_mhz=mhz,
        rskm_ps=rskm,
        skews_ps=skews,
        jitters_ps=jitters,
        errors=errors,
        bits=traffic.bits,
    )


def _judge_inside(
    rig: Rig, who: str, rskm: float, skews: Column, jitters: Column, errors: Column
) -> Column:
    """Report `errors[jitter, skew]` within RSKM, and return which points are within it."""
    inside = abs(skews) + jitters[:, None] <= rskm
    if len(wrong := np.argwhere(inside & (errors > 0))):
        jitter, skew = jitters[wrong[0, 0]], skews[wrong[0, 1]]
        message = f"{who} has errors with {skew:g} ps of skew and {jitter:g} ps of jitter"
        total = float(abs(skew) + jitter)
        rig.report([TOO_NARROW.broken(message, measured=total, expected=rskm, count=len(wrong))])
    return inside


def _core(rig: Rig, traffic: Traffic, seed: int) -> None:
    """The core behind each cable in turn, reset for each, with its clock in the ideal middle."""
    mhz = traffic.clock_mhz
    rskm = DS90CR282.skew_margin_ps[mhz]
    skews, jitters = _steps(1000 * traffic.period_ns / SLOTS / 2, 100), np.array([0, rskm / 2])
    stimulus = []
    for jitter in jitters:
        for skew in skews:
            wire, rise_ns = traffic.through(_cable(seed, skew, jitter))
            pins = Sampler(4)(wire, traffic.slot_middles_ns(rise_ns))
            stimulus.append(pins | {"bit_rst": np.arange(len(pins)) < SLOTS, "pwrdn_n": 1})
    whole, seen = Block.join(stimulus), list[Block]()
    rig.compare(
        ChannelLinkRx(),
        ChannelLinkRxModel(),
        whole.split(),
        cycles=len(whole),
        label=f"channel_link_rx at {mhz} MHz",
        clock_hz=SLOTS * mhz * 1e6,
        watch=lambda _, outputs: seen.append(outputs),
    )

    # The reset takes one word, and the last of `LOCK_WORDS` after it is the first to come out.
    outputs, first = Block.join(seen), SLOTS * LOCK_WORDS + _CORE_ROWS
    words, locked = (
        outputs[name].reshape(len(jitters), len(skews), -1)[:, :, first::SLOTS]
        for name in ("rxout", "locked")
    )
    sent = traffic.words[FIRST_WORD + LOCK_WORDS :][: words.shape[2]]
    errors = ((words != sent) | (locked == 0)).sum(axis=2)
    rig.run.measurements[f"measured_core_skew_{mhz}mhz_ps"] = clean_up_to(skews, errors[0])
    _judge_inside(rig, f"channel_link_rx at {mhz} MHz", rskm, skews, jitters, errors)


BENCH = Bench(
    summary=__doc__,
    run=run,
    parameters={"length_ft": 10.0, "jitter_ps": 250.0, "widen_window_ps": 0},
    covers=(POINTS,),
)
