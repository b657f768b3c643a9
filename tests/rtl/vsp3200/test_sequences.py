"""Random register accesses, against a list of seven numbers that follows Tables III and IV."""

from hypothesis import given, settings
from hypothesis import strategies as st

from frontporch.models.vsp3200 import Vsp3200RegistersModel
from frontporch.rtl.vsp3200 import Vsp3200Registers
from frontporch.tb.sim import Design, Simulation
from tests.models.vsp3200.pins import parallel, rows, serial
from tests.support import step_in_pieces

NAMES = ["cfg", "offset_r", "offset_g", "offset_b", "gain_r", "gain_g", "gain_b"]
WIDTHS = [8, 10, 10, 10, 6, 6, 6]
writes = st.tuples(st.sampled_from([serial, parallel]), st.integers(0, 7), st.integers(0, 1023))


@settings(max_examples=8)
@given(st.lists(writes, min_size=20, max_size=60))
def test_any_sequence_of_writes(sequence):
    registers, changes, expected = [0] * 7, [], {}
    for port, address, data in sequence:
        if address < 7 and (port is serial or not registers[0] & 0x80):
            registers[address] = data % 2 ** WIDTHS[address]
        changes += port(address, data)
        expected[len(changes)] = list(registers)
    pins = rows(changes)
    with Simulation(Design.from_core(Vsp3200Registers())) as simulation:
        for seen in simulation.step(pins), step_in_pieces(Vsp3200RegistersModel(), pins):
            assert {row: [seen[name][row] for name in NAMES] for row in expected} == expected
