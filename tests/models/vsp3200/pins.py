"""Pin waveforms for the chip, spelled out from the datasheet rather than made by our cores."""

import numpy as np

from frontporch.models import Block

IDLE = dict.fromkeys(
    ("sclk", "sd", "wrt", "rd", "ps", "oe_n", "b_in", "host_oe", "ck1", "ck2", "adcck", "clp"), 0
) | dict.fromkeys(("rinp", "ginp", "binp"), 4.0)
ROW_NS = 25.0


def rows(changes, idle=IDLE):
    """A block in which each row changes some pins of the row before."""
    states = [idle]
    for change in changes:
        states.append(states[-1] | change)
    return Block({name: [state[name] for state in states] for name in idle})


def shift(bits):
    changes = [c for bit in bits for c in ({"sd": int(bit), "sclk": 0}, {"sclk": 1})]
    return [*changes, {"sclk": 0}, {"wrt": 1}, {"wrt": 0}]


def serial(address, data):
    return shift(f"{address:03b}{data:010b}")


def parallel(address, data):
    drive = {"b_in": address << 10 | data, "host_oe": 0x1FFF}
    release = {"ps": 0, "host_oe": 0}
    return [{"oe_n": 1}, {"ps": 1}, drive, {"wrt": 1}, {"wrt": 0}, release, {"oe_n": 0}]


def read(address):
    select = {"oe_n": 1, "ps": 1, "b_in": address << 10, "host_oe": 0x1C00}
    return [select, {"rd": 1}, {"rd": 0}]


def pixels(signal_v, conversions=3, clp=1, reset_v=4.0):
    """A pixel period for each (r, g, b) in `signal_v`, at six rows a conversion."""
    signal_v = np.asarray(signal_v, float)
    length = 6 * conversions
    phase = np.tile(np.arange(length), len(signal_v))
    video = np.repeat(signal_v, length, axis=0) * (phase >= length // 2)[:, None]
    level = np.repeat(np.broadcast_to(reset_v, len(signal_v)), length)
    inputs = dict(zip(("rinp", "ginp", "binp"), level - video.T, strict=True))
    clocks = {"adcck": phase % 6 < 3, "ck1": phase == 1, "ck2": phase == length - 3}
    return Block(IDLE | inputs | clocks | {"clp": clp})


def session(writes, *blocks):
    """Serial writes of {address: data}, and then `blocks`."""
    return Block.join([rows([c for item in writes.items() for c in serial(*item)]), *blocks])


def last(block):
    return {name: values[-1].item() for name, values in block.columns.items()}
