from pathlib import Path

from frontporch.cli.terminal import Terminal
from frontporch.tb import Run


def test_the_figures_take_one_line_and_a_brief_run_has_no_other(capsys):
    run = Run(name="dac", cycles_checked=5, figures={"dac/line.png": "", "dac/eye.png": ""})
    Terminal(Path("out")).show_run(run)
    headline, figures = capsys.readouterr().out.splitlines()
    assert figures == "  figures  out/dac/line.png, eye.png"
    Terminal(Path("out")).show_run(run, brief=True)
    assert capsys.readouterr().out.splitlines() == [headline] == ["dac: pass, 5 cycles checked"]
