"""Limits, loops, bombs and damaged files."""

import contextlib
import random
import time
from pathlib import Path

import pytest

from frontporch.models.errors import InputError
from frontporch.tb.project.folder import tree
from tests.tb.project.folder.samples import CONSTRAINTS, PROJECTS, SOURCES
from tests.tb.project.folder.support import board, entity, notes, read
from tests.tb.project.support import write

ROUNDS = 50
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
ALIASES = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(12))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"notes.txt": ""}, "holds no Verilog module and no VHDL entity"),
        ({"a.xpr": "<a>\n<b></a>"}, r"a\.xpr:2: this is not XML"),
        ({"a.xpr": b"PK\3\4\0\0\0"}, r"a\.xpr is not text"),
        ({"a.xpr": f'<!DOCTYPE a [<!ENTITY e0 "ha">{LAUGHS}]><a>&e9;</a>'}, "entity is declared"),
        ({"a.ldf": '<!DOCTYPE a [<!ENTITY e SYSTEM "a.ldf">]><a>&e;</a>'}, "entity is declared"),
        ({"a.gprj": "<a>" * 100_000}, "more than 64 deep"),
        ({"a.gprj": '<a>\n<File path="src\\top.v"/></a>'}, r"a\.gprj:2: there is no file 'src"),
        ({"a.gprj": "<a>" + '<File path="x"/>' * 10_001 + "</a>"}, "more than 10000 files"),
        ({"a.qpf": '\nPROJECT_REVISION = "b"'}, r"a\.qpf:2: there is no file 'b\.qsf'"),
        ({"a.qsf": "#" * 5_000_000}, "larger than 4 MB"),
        ({"info.yaml": "top_module: a\n b: [c"}, r"info\.yaml:2: this is not YAML"),
        ({"info.yaml": "top_module: " + "[" * 1000}, "this is not YAML"),
        ({"d/" * 25 + "a.v": board()}, "more than 24 deep"),
    ],
)
def test_refusals(files, message):
    with pytest.raises(InputError, match=message):
        read(files)


def test_a_folder_that_is_too_large_is_refused_unread(monkeypatch):
    with Path("huge.v").open("wb") as file:
        file.truncate(65 << 20)
    with pytest.raises(InputError, match="more than 64 MB of HDL"):
        read({"a.v": board()})
    project = {"board.qsf": "set_global_assignment -name VERILOG_FILE a.v"}
    assert read(project | {"a.v": board(body="ila i ();")}).top == "board"
    monkeypatch.setattr(tree, "MAX_ENTRIES", 2)
    with pytest.raises(InputError, match="more than 2 files and folders"):
        read({})
    assert read({}, "board.qsf").top == "board"


def test_links_that_go_round_are_followed_once():
    write(Path(), {"design/a.v": board(body="rom m ();"), "other.v": board("other")})
    write(Path(), {"shared/rom.v": "module rom (output q = 0); endmodule"})
    links = {"self": ".", "up": "..", "loop": "loop", "loop.v": "loop.v", "lib": "../shared"}
    for name, target in links.items():
        Path("design", name).symlink_to(target)
    assert list(read({}, "design").texts) == ["design/a.v", "design/lib/rom.v"]


@pytest.mark.parametrize(
    "files",
    [
        {"a.qsf": "set_global_assignment -name QIP_FILE a.qip", "a.qip": "source a.qsf"},
        {"a.sdc": "set a aa\n" + "set a $a$a$a$a\n" * 50},
        {"Makefile": "include Makefile\nA = $(A) $(A) $(A)\nall:\n\tyosys $(A)"},
        {"Makefile": "A := aa\n" + "A := $(A) $(A)\n" * 99 + "all:\n\tyosys $(A)"},
        {"info.yaml": f"a0: &a0 x\n{ALIASES}project:\n  top_module: board\n  source_files: *a12"},
        {
            "a.v": '`include "b.v"\n' + board(body="b i ();"),
            "b.v": '`include "a.v"\nmodule b; endmodule',
        },
    ],
)
def test_what_repeats_itself_comes_to_an_end(files):
    sources = read({"a.v": board()} | files)
    assert sources.top == "board" and "a.v" in sources.texts


def test_constraints_that_are_not_text_get_a_note():
    assert "a.sdc is not text" in notes(read({"a.v": board(), "a.sdc": b"\0\0\0\1"}))


RUNS = [
    " ",
    "a",
    "a ",
    "a,",
    "(",
    "[",
    "{",
    '"',
    "/*",
    "(*",
    "$(",
    "\\",
    ";",
    ": ",
    "`ifdef a ",
    "&",
]
STARTS = {
    "b.v": "module b (input ",
    "b.vhd": "library a; entity b is port (",
    "b.sdc": "create_clock ",
    "b.ucf": "NET a ",
    "Makefile": "all:\n\tyosys icepll -m ",
}


@pytest.mark.parametrize("name", STARTS)
def test_time_is_linear_in_a_file_s_length(name):
    """At this length, anything quadratic takes many seconds."""
    for piece in RUNS:
        start = time.process_time()
        assert read({"a.v": board(), name: STARTS[name] + piece * (40_000 // len(piece))}).top
        assert time.process_time() - start < 2, piece


PIECES = [
    *"\"'{}[]()<>$`\\;:=#%*/.\n\t -\u00e9\u0130",
    "&#0;",
    "../",
    "1e99",
    "9" * 5000,
    "x" * 300,
]
PIECES += [
    "`else",
    "`endif",
    "endmodule",
    "module ",
    "endif",
    " is ",
    "$(wildcard ",
    "!!",
    "&a",
    "*a",
]
FUZZED = PROJECTS | {
    "constraints": CONSTRAINTS,
    "pll": {"Makefile": "a:\n\tyosys a.v\n\ticepll -qm -i 12 -o 25 -n b\n\ticepll -S -m -o 40"},
    "sources": {
        "b.sv": '`include "c.vh"\n`ifdef A\n' + board("b", "p::t x; c i ();") + "`endif",
        "c.vhd": entity("c", "u : entity work.mixer port map (q);", context="use work.p.all;"),
    },
}


@pytest.mark.parametrize("kind", FUZZED)
def test_damaged_files_are_read_or_refused(kind):
    chance, tops = random.Random(kind), set()
    write(Path(), SOURCES)
    for _ in range(ROUNDS):
        name, text = chance.choice(sorted(FUZZED[kind].items()))
        for _ in range(chance.randint(1, 4)):
            at = chance.randint(0, len(text))
            text = text[:at] + chance.choice([*PIECES, ""]) + text[at + chance.choice([0, 1, 9]) :]
        with contextlib.suppress(InputError):
            tops.add(read(FUZZED[kind] | {name: text}).top)
    assert tops & {"board", "a_top"}
