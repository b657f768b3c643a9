"""The core against the datasheet's literals, with no model between."""

import numpy as np
import pytest

from frontporch.models import Block
from frontporch.rtl import make_core
from frontporch.tb.sim import Design, Simulation

DATA = {"gy": [0, 85, 170, 255], "bpb": [255, 170, 85, 0], "rpr": [85, 255, 0, 170]}
START = 20
"""The row of the first unblanked sample. Rows 2 to 7 are a tri-level sync pulse."""


@pytest.fixture(scope="module")
def line():
    """From M1 and M2's wiring to the three currents of revision B, a row for each clock."""
    row = np.arange(40)
    sync_n = (row < 2) | (row >= 8)
    wires = {"low": 0, "high": 1, "sync": np.roll(sync_n, 2), "not sync": ~np.roll(sync_n, 2)}
    pins = {name: np.resize(codes, 40) for name, codes in DATA.items()}
    pins |= {"rst": 0, "sync_n": sync_n, "sync_t": row >= 5, "blank_n": (row >= 20) & (row < 24)}
    design = Design.from_core(make_core("ths8134", revision="B"))
    with Simulation(design, sim="icarus") as simulation:

        def currents(m1, wiring):
            block = Block(pins | {"m1": m1, "m2": wires[wiring]})
            simulation.step(block)
            return list(zip(*(c.tolist() for c in simulation.step(block).columns.values())))  # noqa: B905

        yield currents


# Codes 85, 170 and 255 are 341, 682 and 1023 units. Green and Y stand on 438.
THREE_PORTS = [(438, 1023, 341), (779, 682, 1023), (1120, 341, 0), (1461, 0, 682)]
TWO_PORTS = [(438, 341, 1023), (779, 341, 1023), (1120, 0, 682), (1461, 0, 682)]
ONE_PORT = [(779, 0, 682)] * 2 + [(1461, 0, 682)] * 2


@pytest.mark.parametrize(
    ("m1", "wiring", "periods", "pixels", "blanking"),
    [
        (0, "low", 7, THREE_PORTS, (438, 0, 0)),
        (0, "not sync", 7, THREE_PORTS, (438, 514, 514)),
        (1, "sync", 8, TWO_PORTS, (438, 514, 514)),
        (1, "high", 9, ONE_PORT, (438, 514, 514)),
    ],
)
def test_table_1_and_the_digital_process_delay(line, m1, wiring, periods, pixels, blanking):
    # What an edge launches is seen a row later.
    assert line(m1, wiring)[START + periods :][:6] == [blanking, *pixels, blanking]


@pytest.mark.parametrize(
    ("wiring", "negative", "positive"),
    [
        ("low", (0, 0, 0), (876, 0, 0)),
        ("sync", (0, 0, 0), (876, 876, 876)),
        ("high", (0, 76, 76), (876, 952, 952)),
        ("not sync", (0, 514, 514), (876, 514, 514)),
    ],
)
def test_the_sync_levels_of_tables_8_to_10(line, wiring, negative, positive):
    assert line(0, wiring)[10:16] == [negative] * 3 + [positive] * 3
