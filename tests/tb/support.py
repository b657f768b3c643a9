"""Running a bench on RTL that has been broken on purpose."""

from dataclasses import replace

from frontporch.tb.bench.bench import Settings, find_bench
from frontporch.tb.bench.rig import Rig


def run_bench(name, *, substitute=None, **settings):
    """One run of a bench, with no files written."""
    return Rig(name, find_bench(name), Settings(**settings), substitute=substitute).execute()


def rewired(core_name, *, inputs=None, outputs=None, extra=""):
    """A substitute that wraps one core in Verilog that spoils it.

    `inputs` and `outputs` map a port to the expression that takes its place. In them, an input has
    its own name and the core's real output is `real_NAME`. `extra` declares whatever they need.
    """

    def substitute(core, design):
        if core.name != core_name:
            return design
        ports = [f"input {clock}" for clock in design.clocks]
        nets = {clock: clock for clock in design.clocks}
        wires, assigns = [], []
        for port in design.ports:
            name, bits = port.name, f"[{port.width - 1}:0]"
            ports.append(f"{'input' if port.is_input else 'output'} {bits} {name}")
            nets[name] = (inputs or {}).get(name, name) if port.is_input else f"real_{name}"
            if not port.is_input:
                wires.append(f"wire {bits} real_{name};")
                assigns.append(f"assign {name} = {(outputs or {}).get(name, nets[name])};")
        connections = ", ".join(f".{name}({net})" for name, net in nets.items())
        body = "\n".join([*wires, extra, *assigns, f"{design.top} core ({connections});"])
        text = f"module broken ({', '.join(ports)});\n{body}\nendmodule\n"
        return replace(design, top="broken", texts={**design.texts, "broken.v": text})

    return substitute


def errors(run):
    """The run's errors by rule; the first, where a rule is broken more than once."""
    return {f.rule: f for f in reversed(run.findings) if f.severity == "error"}
