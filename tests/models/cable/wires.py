"""Ideal wires from the literal vectors, and the way back to text."""

from itertools import pairwise

import numpy as np

from frontporch.models.cable import Edges
from frontporch.tb.benches.channel_link.vectors import CLOCK, VECTORS

LANES = (0, 1, 2, 3, "clock")
WORDS = [word for word, _ in VECTORS[28]]
ROWS = {word: (*lanes, CLOCK) for word, lanes in VECTORS[28]}


def some_words(count):
    return np.resize(WORDS, count).tolist()


def texts(words):
    return {lane: "".join(ROWS[word][n] for word in words) for n, lane in enumerate(LANES)}


def ideal_wire(words, mhz=40, start_ns=0.0):
    times = start_ns + np.arange(7 * len(words)) * 1000 / mhz / 7
    return {lane: Edges(times, list(map(int, text))) for lane, text in texts(words).items()}


def read(wire, count, mhz=40, start_ns=0.0):
    """`count` words' worth of each lane, read in the middle of the slots. Floating is z."""
    times = start_ns + (np.arange(7 * count) + 0.5) * 1000 / mhz / 7
    return {lane: "".join("01z"[v] for v in edges.at(times)) for lane, edges in wire.items()}


def between(edges, start_ns, stop_ns):
    inside = (edges.times_ns > start_ns) & (edges.times_ns <= stop_ns)
    return Edges(edges.times_ns[inside], edges.levels[inside])


def stretches(stop_ns, seed):
    """Random stretches of time, some very short, that cover everything."""
    cuts = np.random.default_rng(seed).uniform(0, stop_ns, 40)
    cuts = [-1, *np.sort([*cuts, *(cuts[:10] + 0.3)]), np.inf]
    return list(pairwise(cuts))


def joined(wires):
    return {lane: Edges.join(wire[lane] for wire in wires) for lane in LANES}


def errors(findings):
    return {finding.rule for finding in findings if finding.severity == "error"}
