"""Runs a design twice on the same inputs: its VHDL under GHDL, and its conversion under Icarus."""

import subprocess
from pathlib import Path

import numpy as np

from frontporch.tb.project.files import Sources
from frontporch.tb.project.parse import Parsed
from frontporch.tb.project.vhdl.convert import as_verilog
from frontporch.tb.project.vhdl.generics import header
from frontporch.tb.project.vhdl.text import without_comments

DESIGNS = Path(__file__).with_name("designs")
IEEE = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;"


PORTS = "port (Clk : in std_logic; A : in unsigned(3 downto 0); Y : out unsigned(7 downto 0));"


def converted(files, top, **parameters):
    """The sources as Verilog, and parsed. The folders one/ and two/ are libraries."""
    sources = Sources()
    sources.add(files)
    sources.vhdl |= {f: f.parent.name for f in sources.vhdl if f.parent.name in ("one", "two")}
    sources, top, parameters = as_verilog(sources, top, parameters)
    return sources, Parsed(sources, top, parameters)


def tool(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")[-2000:]
    return done.stdout.decode(errors="replace")


def icarus(folder, sources, bench):
    """What a Verilog bench prints."""
    (folder / "all.sv").write_text("\n".join([bench, *sources.texts.values()]))
    tool(folder, "iverilog", "-g2012", "-s", "bench", "-o", "all.vvp", "all.sv")
    return tool(folder, "vvp", "-n", "all.vvp")


def both(folder, files, top, *, rows=400, clock="clk", std="08", levels=None):
    """For each output, what GHDL and the conversion show after each change of inputs or clock.

    The inputs are random, but for those that `levels` gives a function of the row.
    """
    sources, parsed = converted(files, top)
    inputs = [p for p in parsed.ports if p.is_input and p.name != clock]
    outputs = [p for p in parsed.ports if not p.is_input]
    random = np.random.default_rng(1)
    columns = [np.zeros((rows, 1), int)]
    for port in inputs:
        columns.append(random.integers(0, 2, (rows, port.width)))
        if levels and port.name in levels:
            columns[-1][:] = levels[port.name](np.arange(rows))[:, None]
    np.savetxt(folder / "inputs.txt", np.hstack(columns), "%d", "")
    shown = (
        _under_ghdl(folder, files, parsed.name, clock, inputs, outputs, std),
        _under_icarus(folder, sources, parsed.name, clock, inputs, outputs, rows),
    )
    tables = [[line.split()[1:] for line in s.splitlines() if line[:2] == "= "] for s in shown]
    assert len(tables[0]) == len(tables[1]) == 2 * rows
    return {
        p.name: [[row[at] for row in table] for table in tables] for at, p in enumerate(outputs)
    }


def differences(results):
    """The first row at which each output differs in a bit that GHDL shows as 0, 1 or Z."""
    found = {}
    for name, (theirs, ours) in results.items():
        for row, pair in enumerate(zip(theirs, ours, strict=True)):
            if pair[0] != pair[1] and any(
                a in "01Z" and a != b.upper() for a, b in zip(*pair, strict=True)
            ):
                found.setdefault(name, (row, *pair))
    return found


def _slices(inputs):
    low = sum(port.width for port in inputs)
    for port in inputs:
        low -= port.width
        yield port, low + port.width - 1, low


def _under_icarus(folder, sources, top, clock, inputs, outputs, rows):
    wires = [f".\\{p.name} (row[{high}:{low}])" for p, high, low in _slices(inputs)]
    wires += [f".\\{p.name} (o{at})" for at, p in enumerate(outputs)] + [f".{clock}(clk)"]
    names = ", ".join(f"o{at}" for at in range(len(outputs)))
    show = f'#1 $display("={" %b" * len(outputs)}", {names});'
    bench = f"""module bench;
        reg [{sum(p.width for p in inputs)}:0] all [0:{rows - 1}], row = 0; reg clk = 0;
        {"".join(f"wire [{p.width - 1}:0] o{at}; " for at, p in enumerate(outputs))}
        \\{top} dut ({", ".join(wires)});
        initial begin
            $readmemb("inputs.txt", all);
            for (int i = 0; i < {rows}; i++) begin
                #1 clk = 0; #1 row = all[i]; {show} clk = 1; {show}
            end
        end
    endmodule"""
    return icarus(folder, sources, bench)


def _under_ghdl(folder, files, top, clock, inputs, outputs, std):
    texts = (without_comments(file.read_text("latin-1")) for file in files)
    kinds = {
        port.name: port.subtype.partition("(")[0].strip().lower()
        for text in texts
        for port in header(text, top)[1]
    }
    signals, drives, shows = [], [], []
    for port in (*inputs, *outputs):
        kind = kinds[port.name]
        is_bit = kind in ("std_logic", "std_ulogic")
        subtype = kind if is_bit else f"{kind}({port.width - 1} downto 0)"
        start = "'0'" if is_bit else "(others => '0')"
        signals.append(f"signal s_{port.name} : {subtype}{f' := {start}' * port.is_input};")
        bits = f"(0 => s_{port.name})" if is_bit else f"std_logic_vector(s_{port.name})"
        shows += [f"put({bits});"] * (not port.is_input)
    for port, high, low in _slices(inputs):
        kind, vector = kinds[port.name], f"to_stdlogicvector(row({high} downto {low}))"
        value = f"to_stdulogic(row({low}))" if kind.endswith("logic") else f"{kind}({vector})"
        drives.append(f"s_{port.name} <= {value};")
    wires = [f"{p.name} => s_{p.name}" for p in (*inputs, *outputs)] + [f"{clock} => clk"]
    show = f"wait for 1 us; write(text_out, '='); {' '.join(shows)} writeline(output, text_out);"
    (folder / "bench.vhd").write_text(f"""{IEEE} use std.textio.all;
        entity both_bench is end; architecture a of both_bench is
            signal clk : std_logic := '0'; {" ".join(signals)}
        begin
            dut : entity work.{top} port map ({", ".join(wires)});
            process
                file rows : text open read_mode is "inputs.txt";
                variable text_in, text_out : line;
                variable row : bit_vector({sum(p.width for p in inputs)} downto 0);
                procedure put(bits : std_logic_vector) is begin
                    write(text_out, ' ');
                    for i in bits'range loop write(text_out, std_logic'image(bits(i))(2)); end loop;
                end;
            begin
                while not endfile(rows) loop
                    readline(rows, text_in); read(text_in, row);
                    wait for 1 us; clk <= '0'; wait for 1 us; {" ".join(drives)}
                    {show} clk <= '1'; {show}
                end loop;
                wait;
            end process;
        end;""")
    options = [f"--std={std}", "-fsynopsys", "-fexplicit", "-frelaxed", "-C"]
    run = ["-r", "both_bench", "--ieee-asserts=disable"]
    return tool(folder, "ghdl", "-c", *options, *files, "bench.vhd", *run)


def entity(body, declarations="", *, name="Top", generics="", uses=""):
    """An entity whose statements are on line 3."""
    return (
        f"{IEEE} {uses} entity {name} is {generics and f'generic ({generics});'} {PORTS} end;\n"
        f"architecture rtl of {name} is {declarations} begin\n{body}\nend;\n"
    )
