from dataclasses import replace

import numpy as np
import pytest

from frontporch.models import Block
from frontporch.rtl.channel_link import ChannelLinkRx
from frontporch.tb.fpga import netlist_verilog
from frontporch.tb.sim import Design, Simulation


@pytest.mark.parametrize(("fpga", "sim"), [("ice40", "verilator"), ("ecp5", "icarus")])
def test_a_netlist_behaves_as_its_rtl(fpga, sim):
    random = np.random.default_rng(1)
    clock = np.resize([1, 1, 0, 0, 0, 1, 1], 3000) ^ (random.random(3000) < 0.005)
    inputs = {"rxin": random.integers(0, 16, 3000), "rxclk_in": clock, "pwrdn_n": 1}
    block = Block(inputs | {"bit_rst": np.arange(3000) % 1000 == 500})

    core = ChannelLinkRx()
    rtl = Design.from_core(core)
    text = netlist_verilog(core, fpga)
    assert text.count("endmodule") == 1 and " + " not in text
    with Simulation(rtl, sim=sim) as simulation:
        expected = simulation.step(block)
    with Simulation(replace(rtl, texts={"netlist.v": text}), sim=sim) as simulation:
        assert simulation.step(block) == expected
    assert expected["locked"].any() and expected["lock_losses"].max() > 1
