import re

import pytest

from frontporch.cli.main import main
from frontporch.tb.fpga import place, table, targets


def test_the_table_has_a_row_for_each_core_and_variant(monkeypatch, capsys):
    monkeypatch.setattr(table, "core_names", lambda: ["channel_link_pack", "channel_link_tx"])
    monkeypatch.setattr(table, "_VARIANTS", {"channel_link_tx": [{"stage": "serdes"}]})
    assert main(["synth", "--fpga", "ice40"]) == 0
    _, pack, default, serdes, verdict = capsys.readouterr().out.splitlines()
    assert pack.split()[:4] == ["channel_link_pack", "ice40", "0", "0"]
    assert re.search(r"bit_clk [\d.]+ MHz \(target 280\)", default)
    assert serdes.startswith("channel_link_tx stage=serdes ")
    assert verdict == "PASS"


def test_a_core_below_its_target_fails(monkeypatch, capsys):
    monkeypatch.setattr(place, "SEEDS", 1)
    monkeypatch.setitem(targets.CORE_MHZ, "prbs_generator", {"ice40": 900})
    assert main(["synth", "prbs_generator", "--fpga", "ice40", "-p", "width=7"]) == 1
    assert "below its target of 900 MHz" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["channel_link_tx", "--fpga", "max10"], "use one of: ice40, ecp5, xilinx"),
        (["channel_link"], "unknown core"),
        (["-p", "width=21"], "name one core"),
    ],
)
def test_bad_input_is_refused(arguments, message, capsys):
    assert main(["synth", *arguments]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out
