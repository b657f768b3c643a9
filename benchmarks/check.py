"""`check` on a user's design, against a hand-written Verilator loop that only stores the pins."""

import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from frontporch.models import FrontporchError
from frontporch.models.block import column_type
from frontporch.tb.check import check_design
from frontporch.tb.interfaces.choice import choose_pins
from frontporch.tb.interfaces.expression import column_name
from frontporch.tb.project.folder.gather import gather
from frontporch.tb.project.options import Options
from frontporch.tb.project.parse import Parsed
from frontporch.tb.project.survey import Survey
from frontporch.tb.project.trial import Hookup
from frontporch.tb.sim import loop
from frontporch.tb.sim.process import run_tool
from frontporch.tb.sim.simulators import VERILATOR

_ROOT = Path(__file__).parents[1]
_FIRST_FRAMES = 8
"""Those that `check` saves as pictures. They are left out, with its start-up."""


@dataclass(frozen=True)
class Job:
    """The pins move with the first of the design's clocks, which has `cycles` in a frame."""

    path: Path
    frames: int
    cycles: int
    clocks: Mapping[str, str] = field(default_factory=dict)


JOBS = {
    "640x480, one clock": Job(_ROOT / "examples/vga/good.v", 150, 420_000),
    "640x480, two unrelated clocks": Job(
        _ROOT / "benchmarks/two_clocks.v",
        60,
        420_000,
        {"pixel_clk": "25.175MHz", "system_clk": "50MHz"},
    ),
    "720p HDMI, with a PLL and serializers": Job(_ROOT / "examples/projects/gowin", 4, 6_187_500),
}


def _frames_a_second(job: Job, run: Callable[[int], object]) -> float:
    seconds = []
    run(1)  # Builds it.
    for frames in _FIRST_FRAMES, _FIRST_FRAMES + job.frames:
        start = time.perf_counter()
        run(frames)
        seconds.append(time.perf_counter() - start)
    return job.frames / (seconds[1] - seconds[0])


def check_rate(job: Job) -> float:
    """Frames a second, with all of the checking."""

    def run(frames: int) -> None:
        with tempfile.TemporaryDirectory() as out:
            options = {"clocks": job.clocks, "frames": frames, "sim": "verilator", "out": out}
            if check_design(job.path, **options).verdict != "pass":  # type: ignore[arg-type]
                raise FrontporchError(f"{job.path} fails, so its speed means nothing")

    return _frames_a_second(job, run)


def loop_rate(job: Job) -> float:
    """Frames a second of the same Verilog, under the same compiler flags."""
    options = Options(clocks=job.clocks)
    parsed = Parsed(gather([job.path], options, None), None, {})
    ports = {port.name: port for port in parsed.ports}
    outputs = [port for port in parsed.ports if not port.is_input]
    hookup = Hookup(Survey(parsed), options, choose_pins(outputs, ports.__getitem__, None, {}))
    design = hookup.build(VERILATOR).design
    nets = loop.shell_nets(design)

    def pin(name: str) -> str:
        return f"top.{nets[hookup.nets[column_name(name)]]}"

    buffers = [f"{column_type(p.width).name}_t {nets[p.name]}[65536];" for p in design.outputs]
    store = "".join(f"{nets[p.name]}[row] = top.{nets[p.name]};" for p in design.outputs) + "++row;"
    idle = [f"{pin(name)} = {1 - on};" for name, on in hookup.inputs.likeliest.resets.items()]
    (first, rate), *others = hookup.clocking.rates.items()
    # Before each edge of the first clock come those of the others that are due.
    catch_up = "".join(
        f"for (due{n} += {float(hz / rate)!r}; due{n} >= 1; due{n} -= 1) "
        f"{{ {pin(name)} ^= 1; top.eval(); }}"
        for n, (name, hz) in enumerate(others)
    )
    main = f"""
    double sc_time_stamp() {{ return 0; }}
    {" ".join(buffers)}
    int main(int, char** argv) {{
      VerilatedContext context;
      context.threads(1);
      Vtop top{{&context}};
      {" ".join(idle)} {" ".join(f"double due{n} = 0;" for n in range(len(others)))}
      uint16_t row = 0;
      for (long cycles = atol(argv[1]); cycles; --cycles) {{
        {catch_up} {pin(first)} = 1; top.eval(); {store}
        {catch_up} {pin(first)} = 0; top.eval(); {store if hookup.pins.is_serial else ""}
      }}
    }}"""
    program = loop.build_loop(design, main)
    return _frames_a_second(
        job, lambda frames: run_tool([program, str(frames * job.cycles)], doing="the plain loop")
    )
