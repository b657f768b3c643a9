"""The benches pass on synthesized netlists, and it is the netlists that they run."""

import json
import re

import pytest

from frontporch.cli.main import main
from frontporch.tb.fpga import netlist
from tests.tb.support import errors, run_bench

BENCHES = [
    ("channel_link", "ecp5", "channel_link_rx", "rxout"),
    ("cdk3404", "ice40", "cdk3404", "iog"),
    ("vsp3200", "ice40", "vsp3200_registers", "cfg"),
]


@pytest.mark.parametrize(("bench", "fpga", "core", "port"), BENCHES)
def test_a_bench_passes_on_netlists(bench, fpga, core, port):
    texts = {}

    def look(built, design):
        (texts[built.name],) = design.texts.values()
        return design

    run = run_bench(bench, short=True, netlist=fpga, substitute=look)
    assert run.passed, run.findings
    assert port in texts[core]
    assert all(text.lower().startswith(f"// synthesized for {fpga}") for text in texts.values())


@pytest.mark.parametrize(("bench", "fpga", "core", "port"), BENCHES)
def test_a_bench_fails_on_a_netlist_whose_flip_flops_are_inverted(
    bench, fpga, core, port, monkeypatch
):
    real = netlist.netlist_verilog

    def spoilt(built, family):
        text = real(built, family)
        return re.sub(r" <= ", " <= ~", text) if built.name == core else text

    monkeypatch.setattr(netlist, "netlist_verilog", spoilt)
    run = run_bench(bench, short=True, netlist=fpga)
    assert any(core in finding.message for finding in errors(run).values())


def test_the_command_says_that_it_ran_netlists(sim, tmp_path):
    arguments = ["sim", "cdk3404", "--short", "--netlist", "ice40", "--sim", sim]
    assert main([*arguments, "--out", str(tmp_path)]) == 0
    (run,) = json.loads((tmp_path / "result.json").read_text())["runs"]
    assert "the cores ran as ice40 netlists, without delays" in run["notes"]
    assert "--netlist ice40" in run["rerun"]


def test_an_unknown_family_is_refused(tmp_path, capsys):
    assert main(["sim", "cdk3404", "--netlist", "xilinx", "--out", str(tmp_path)]) == 2
    assert "unknown FPGA 'xilinx'; use one of: ice40, ecp5" in capsys.readouterr().err
