"""Words and their lanes as they look on the wire, first slot on the left, lane 0 first.

Word k has the bits whose pin number has bit k set, so together they tell every pin from the others.
"""

import numpy as np

from frontporch.models import Block
from frontporch.tb.sim import Design, Simulation

CLOCK = "1100011"
VECTORS = {
    28: {
        0xAAAAAAA: "1001010 0101010 0100101 1101011",
        0xCCCCCCC: "1101100 1110000 1001001 1001101",
        0x0F0F0F0: "1110000 0111100 0001110 1000010",
        0xF00FF00: "0000000 0111111 1110000 0001101",
        0xFFF0000: "0000000 1000000 1111111 1110001",
    },
    21: {
        0x0AAAAA: "0101010 1010101 0101010",
        0x0CCCCC: "1001100 0011001 0110011",
        0x10F0F0: "1110000 1100001 1000011",
        0x00FF00: "0000000 1111110 0000011",
        0x1F0000: "0000000 0000000 1111100",
    },
}
STAGES = ["7x", "ddr", "serdes"]


def some_words(width, count):
    return np.resize(list(VECTORS[width]), count).tolist()


def on_the_wire(width, words):
    """The levels of `words`: a row for each slot, a column for each lane, the clock last."""
    lanes = [[*VECTORS[width][word].split(), CLOCK] for word in words]
    return np.array([[int(lane[s]) for lane in word] for word in lanes for s in range(7)])


def simulate(core, columns, sim="icarus"):
    with Simulation(Design.from_core(core), sim=sim) as simulation:
        outputs = simulation.step(Block(columns))
    assert not outputs.unknown
    return outputs
