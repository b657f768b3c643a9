import subprocess
from pathlib import Path

import pytest

from frontporch.rtl.channel_link import ChannelLinkRx, ChannelLinkTx
from frontporch.rtl.export import export_verilog


@pytest.mark.parametrize("standard", ["-g2005", "-g2012"])
def test_the_exported_ends_work_in_a_plain_verilog_bench(tmp_path, standard):
    (tmp_path / "link.v").write_text(
        export_verilog(ChannelLinkTx()) + export_verilog(ChannelLinkRx())
    )
    bench = Path(__file__).with_name("loopback_tb.v")
    subprocess.run(["iverilog", standard, bench, "link.v"], cwd=tmp_path, check=True)
    printed = subprocess.check_output(["vvp", "a.out"], cwd=tmp_path, text=True, timeout=60)
    verdict, _, words = printed.splitlines()[0].rpartition(" words=")
    assert verdict == "locks=43 wrong=0 strobes_asleep=0"
    assert int(words) > 43 * 9
