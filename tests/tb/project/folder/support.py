"""Small projects, written into the working folder."""

import shlex
from pathlib import Path

from frontporch.tb.project.folder.gather import gather
from frontporch.tb.project.options import Options
from tests.tb.project.support import write


def board(name="board", body="", ports="output hsync, vsync, r, g, b"):
    """A module with a clock and video pins."""
    return f"module {name} (input clk, {ports});\nassign hsync = clk;\n{body}\nendmodule\n"


def part(name, body=""):
    """A module with one output."""
    return f"module {name} (output q); assign q = 0; {body} endmodule\n"


def entity(name, body="q <= '0';", ports="q : out bit", context=""):
    """An entity and its architecture."""
    return (
        f"{context}\nentity {name} is port ({ports}); end entity;\n"
        f"architecture rtl of {name} is begin {body} end architecture;\n"
    )


def read(files, *given, **options):
    """The sources of the working folder, or of what is `given`, once `files` are there."""
    write(Path(), files)
    return gather([Path(one) for one in given or ["."]], Options(**options), Path("out"))


def notes(sources):
    """All the notes, as one text."""
    return "\n".join(sources.notes.values())


def follow(error):
    """The sources that each command of a refusal leads to."""
    found = []
    for line in str(error.value).splitlines()[1:]:
        paths, _, top = line.partition(" --top ")
        assert shlex.split(paths)[:2] == ["frontporch", "check"]
        found.append(read({}, *shlex.split(paths)[2:], top=top or None))
    return found
