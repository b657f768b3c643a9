"""TMDS lanes, worked out here word by word from DVI 1.0 figure 3-5 and HDMI 1.4 chapter 5."""

from functools import cache

import numpy as np

from tests.tb.interfaces.senders import Raster, played, raster_pins, receive

TOKENS = np.array([0x354, 0x0AB, 0x154, 0x2AB])
TERC4 = np.array([0x29C, 0x263, 0x2E4, 0x2E2, 0x171, 0x11E, 0x18E, 0x13C,
                  0x2CC, 0x139, 0x19C, 0x2C6, 0x28E, 0x271, 0x163, 0x2C3])  # fmt: skip
TINY = Raster((64, 6, 10, 12), (12, 2, 2, 3))
ISLAND_AT = 20
"""The word of the frame at which the island's first guard band starts."""


@cache
def encoded(pixel, count, fault=None):
    """The word for a pixel, and the running disparity after it."""
    d = [pixel >> n & 1 for n in range(8)]
    xnor = sum(d) > 4 or (sum(d) == 4 and d[0] == (fault == "wrong tie"))
    xnor = xnor and fault != "only xor"
    q = [d[0]]
    for bit in d[1:]:
        q.append(q[-1] ^ bit ^ xnor)
    excess = 2 * sum(q) - 8
    if count == 0 or excess == 0:
        invert = xnor
        count += -excess if xnor else excess
    elif invert := (count > 0) == (excess > 0):
        count += 2 * (not xnor) - excess
    else:
        count += excess - 2 * xnor
    invert = invert and fault != "never inverts"
    return sum((bit ^ invert) << n for n, bit in enumerate(q)) | (
        not xnor
    ) << 8 | invert << 9, count


def lane(pixels, de, control, fault=None):
    words, count = TOKENS[control + 0 * de], 0
    for row in np.flatnonzero(de).tolist():
        count = count if de[row - 1] or fault == "keeps its count" else 0
        words[row], count = encoded(int(pixels[row]), count, fault)
    return words


def dvi(pins, fault=None):
    """The words of lanes 0 to 2."""
    syncs = 2 * pins["vsync"] + pins["hsync"]
    control = [syncs, *[syncs if fault == "syncs on all" else 0] * 2]
    return np.stack([lane(pins[c], pins["de"], control[n], fault) for n, c in enumerate("bgr")])


def with_parity(data):
    """The bits of some bytes, and then the remainder of their division by x^8 + x^7 + x^6 + 1."""
    bits = [byte >> n & 1 for byte in data for n in range(8)]
    rest = [*bits, *[0] * 8]
    for n in range(len(bits)):
        if rest[n]:
            for tap in (0, 1, 2, 8):
                rest[n + tap] ^= 1
    return np.array(bits + rest[-8:])


def avi(vic=0, *, y=0, repeats=1, off=0):
    header, fields = [0x82, 2, 13], [y << 5, 8, 0, vic, repeats - 1, *[0] * 22]
    return header, [(off - sum(header + fields)) % 256, *fields]


def hdmi(pins, packets, fault=None, at=ISLAND_AT):
    """A frame from the start of vsync, with one island."""
    words, syncs = dvi(pins), 2 * pins["vsync"] + pins["hsync"]
    for start in np.flatnonzero(np.diff(pins["de"].astype(int)) > 0) + 1:
        words[1, start - 10 + (fault == "short preamble") : start - 2] = TOKENS[1]
        words[:, start - 2 : start] = [
            [0x2CC],
            [0x2CC if fault == "wrong guard" else 0x133],
            [0x2CC],
        ]
    nibbles = []
    for header, body in packets:
        parts = [with_parity(body[7 * n : 7 * n + 7]) << n for n in range(4)]
        nibbles.append([with_parity(header) << 2 | 8, sum(parts)[::2], sum(parts)[1::2]])
    nibbles = np.concatenate(nibbles, axis=1)[:, : -1 if fault == "short island" else None]
    nibbles[0, 0] &= 7
    nibbles[1, 5] ^= 4 * (fault == "wrong parity")
    start, stop = at + 2, at + 2 + nibbles.shape[1]
    words[1:, start - 10 : start - 2] = TOKENS[1]
    words[0, start - 2 : stop + 2] = TERC4[12 + syncs[start - 2 : stop + 2]]
    words[1:, start - 2 : stop + 2] = 0x133
    nibbles[0] |= syncs[start:stop]
    words[:, start:stop] = TERC4[nibbles]
    return words


WORD_FAULTS = {
    "inverted lane 1": lambda words: words ^ [[0], [1023], [0]],
    "inverted lane 0": lambda words: words ^ [[1023], [0], [0]],
    "all inverted": lambda words: words ^ 1023,
    "red for blue": lambda words: words[::-1],
    "red for green": lambda words: words[[0, 2, 1]],
    "backwards": lambda words: sum((words >> n & 1) << 9 - n for n in range(10)),
    "dead lane": lambda words: words * [[1], [0], [1]],
}
SKEWS = {"skew of 2": (1, 0, 2), "skew of 5": (0, 5, 0), "late word": (0, 0, 10)}
CLOCKS = {"fast clock": 0b0101010101, "stuck clock": 0, "narrow clock": 0b11}


def ports(words, bits, fault=None, *, offset=0, clock_at=None):
    """The pins and their widths. The clock is `lane_clock`, a place among the lanes, or "none"."""
    words = WORD_FAULTS.get(fault, lambda words: words)(words)
    lanes = [*words, np.full(words.shape[1], CLOCKS.get(fault, 0b11111))]
    late = (*(offset + skew for skew in SKEWS.get(fault, (0, 0, 0))), 3 * offset)
    wires = [
        np.roll((w[:, None] >> np.arange(10) & 1).ravel(), n)
        for w, n in zip(lanes, late, strict=True)
    ]
    *slots, clock = (wire.reshape(-1, bits) @ (1 << np.arange(bits)) for wire in wires)
    if isinstance(clock_at, int):
        slots.insert(clock_at, clock)
    pins = {"lanes": sum(lane << bits * n for n, lane in enumerate(slots))}
    widths = {"lanes": bits * len(slots)}
    if clock_at is None:
        pins["lane_clock"], widths["lane_clock"] = clock, bits
    return {n: c.astype(np.min_scalar_type(2 ** widths[n] - 1)) for n, c in pins.items()}, widths


def link(bits, *, packets=None, raster=TINY):
    """A design for the test under any picture. The seed moves the boundary and the clock lane."""

    def run(fault, kind, seed=0, clocks=1, *, start=0.0, idle=0):
        pins = raster_pins(raster, fault, kind, seed)
        words = hdmi(pins, packets, fault) if packets else dvi(pins, fault)
        clock_at = (None, 0, 3, 1, "none")[seed % (4 if fault in CLOCKS else 5)]
        frame, widths = ports(words, bits, fault, offset=seed % 10, clock_at=clock_at)
        clocks = clocks if bits < 10 else 1
        rows = played(frame, frames=5, start=start, idle=idle * (bits < 10), clocks=clocks)
        hz = raster.hz * clocks * 10 / bits
        return receive("tmds", rows, hz=hz, mode=raster.modeline, widths=widths)

    return run
