import pytest

from frontporch.models.errors import InputError
from frontporch.rtl.channel_link import ChannelLinkRx, ChannelLinkTx, PrbsChecker, link_constraints
from frontporch.rtl.export import verilog_header

pytestmark = pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")


def test_the_sdc_of_a_ddr_transmitter():
    assert link_constraints(ChannelLinkTx(stage="ddr"), word_mhz=85).splitlines() == [
        "set bit_ns 1.681",
        "create_clock -name clk -period [expr {7 * $bit_ns}] [get_ports clk]",
        "create_clock -name ddr_clk -period [expr {2 * $bit_ns}] [get_ports ddr_clk]",
        "set_max_delay -from [get_clocks clk] -to [get_clocks ddr_clk] [expr {3 * $bit_ns}]",
        "set_max_delay -from [get_cells -hierarchical *word_phase*] -to [get_clocks ddr_clk] "
        "$bit_ns",
    ]


@pytest.mark.parametrize("stage", ["7x", "ddr"])
@pytest.mark.parametrize("end", [ChannelLinkTx, ChannelLinkRx])
def test_the_verilog_header_has_the_same_constraints(end, stage):
    core = end(stage=stage)
    lines = link_constraints(core).splitlines()[1 + len(core.domains) :]
    assert len(lines) >= 2
    assert [line for line in lines if line not in verilog_header(core)] == []


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="prbs_checker is no end of a link"):
        link_constraints(PrbsChecker())
    with pytest.raises(InputError, match="word_mhz is 0"):
        link_constraints(ChannelLinkTx(), word_mhz=0)
