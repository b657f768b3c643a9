"""The simulator alone: the same Verilog, flags and inputs, with no output read and no Python.

It plays one frame of the bench's stimulus from memory, round and round.
"""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

from frontporch.models.block import column_type
from frontporch.tb.sim import loop
from frontporch.tb.sim.process import Command, run_tool
from frontporch.tb.sim.schedule import schedule
from frontporch.tb.sim.simulators import ICARUS

from .bench import Workload


def limit_rate(work: Workload, sim: str, rounds: int) -> float:
    """Cycles a second. The time of a run of no rounds is taken off."""
    with tempfile.TemporaryDirectory() as folder:
        command = {"icarus": _icarus, "verilator": _verilator}[sim](work, Path(folder))
        seconds = []
        for count in 0, rounds:
            start = time.perf_counter()
            run_tool([*command, f"+rounds={count}"], doing="the simulator alone", cwd=folder)
            seconds.append(time.perf_counter() - start)
    return rounds * len(work.stimulus) / (seconds[1] - seconds[0])


def _icarus(work: Workload, folder: Path) -> Command:
    design, rows = work.design, len(work.stimulus)
    nets = loop.shell_nets(design)
    words = [0] * rows
    for port in design.inputs:
        values = work.stimulus[port.name].tolist()
        words = [word << port.width | value for word, value in zip(words, values, strict=True)]
    (folder / "words.hex").write_text("".join(f"{word:x}\n" for word in words))

    lines = [f"reg {nets[clock]} = 0;" for clock in design.clocks]
    lines += [
        f"{'reg' if p.is_input else 'wire'} [{p.width - 1}:0] {nets[p.name]};" for p in design.ports
    ]
    cycle = [f"{{{', '.join(nets[port.name] for port in design.inputs)}}} = words[row];"]
    for step in schedule(design):
        cycle += [f"{nets[clock]} = {level};" for clock, level in step.clocks.items()] + ["#1;"]
    text = f"""module alone;
      {" ".join(lines)}
      {design.instance(nets)}
      reg [{sum(port.width for port in design.inputs) - 1}:0] words [0:{rows - 1}];
      integer rounds, row;
      initial begin
        $readmemh("words.hex", words);
        if ($value$plusargs("rounds=%d", rounds)) repeat (rounds) begin
          row = 0;
          repeat ({rows}) begin
            {" ".join(cycle)}
            row = row + 1;
          end
        end
      end
    endmodule"""
    program = ICARUS.build(replace(design, top="alone", texts={**design.texts, "alone.v": text}))
    return [ICARUS.program("vvp"), "-n", program]


def _verilator(work: Workload, folder: Path) -> Command:
    design, rows = work.design, len(work.stimulus)
    nets = loop.shell_nets(design)
    load, cycle = [], []
    for port in design.inputs:
        kind, net = column_type(port.width), nets[port.name]
        work.stimulus[port.name].astype(kind).tofile(folder / net)
        load.append(f"static {kind.name}_t {net}[{rows}];")
        load.append(f'fread({net}, sizeof {net}, 1, fopen("{net}", "rb"));')
        cycle.append(f"top.{net} = {net}[row];")
    for step in schedule(design):
        cycle += [f"top.{nets[clock]} = {level};" for clock, level in step.clocks.items()]
        cycle.append("top.eval();")
    main = f"""
    double sc_time_stamp() {{ return 0; }}
    int main(int, char** argv) {{
      VerilatedContext context;
      context.threads(1);
      Vtop top{{&context}};
      {" ".join(load)}
      for (int rounds = atoi(strchr(argv[1], '=') + 1); rounds; --rounds)
        for (size_t row = 0; row < {rows}; ++row) {{
          {" ".join(cycle)}
        }}
    }}"""
    return [loop.build_loop(design, main)]
