from frontporch.rtl.channel_link import ChannelLinkTx
from frontporch.rtl.export import export_verilog
from frontporch.tb.fpga import synthesize_xilinx, xilinx


def test_the_transmitter_has_no_latch():
    synthesis = synthesize_xilinx(ChannelLinkTx(stage="serdes"))
    assert (synthesis.flip_flops, synthesis.findings) == (28 + 1, ())


def test_a_latch_is_found(monkeypatch):
    latch = """module channel_link_tx(input g, input [1:0] d, output reg [1:0] q);
                 always @* if (g) q = d;
               endmodule"""
    monkeypatch.setattr(xilinx, "export_verilog", lambda core: export_verilog(core) and latch)
    (finding,) = synthesize_xilinx(ChannelLinkTx()).findings
    assert (finding.rule, finding.measured) == ("fpga-latch", 2)
