from pathlib import Path

import pytest

from frontporch.rtl.channel_link import ChannelLinkRx, ChannelLinkTx
from frontporch.tb.sim import CocotbFailure, Design
from frontporch.tb.sim.pin_level import call_cocotb
from tests.tb.parts.support import run_all

HERE = Path(__file__).parent


def board():
    texts = {**Design.from_core(ChannelLinkTx()).texts, **Design.from_core(ChannelLinkRx()).texts}
    return Design(top="link_board", files=[HERE / "link_board.v"], texts=texts)


def test_the_chips_and_the_cable_at_the_pins(sim):
    run_all(board(), HERE / "cocotb_chips.py", sim)


async def forget_to_check(dut):
    from cocotb.triggers import Timer

    from frontporch.tb.ds90cr28x import Ds90cr281

    Ds90cr281(None, clock_hz=40e6)
    await Timer(200, "ns")


def test_a_transmitter_that_is_never_asked_still_fails_the_test():
    with pytest.raises(CocotbFailure, match="ds90cr28x-pll-never-locked"):
        call_cocotb(board(), forget_to_check)
