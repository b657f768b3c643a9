"""Memory files load alike everywhere, or are refused with their line."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from frontporch.models import InputError
from frontporch.tb.project.memory import Span, memory_image
from tests.tb.project.support import check, faults, levels, notes, top

FOUR = Span(0, 3, 8)
ROM = "reg [7:0] m [0:3]; assign level = m[x[1:0]];\n"
LOAD = ROM + 'initial $readmemh("m.hex", m);'


@pytest.mark.parametrize(
    ("text", "bits", "message"),
    [
        ("1\n/* a\nb */ 2\n3G", 4, "m:4: '3G' is not a hexadecimal word"),
        ("01\n12", 1, r"m:2: '12' is not a binary word.*\$readmemh"),
        ("1, 2", 4, "m:1: '1,' .*spaces"),
        ("1\n@10 2", 4, "m:2: the address @10 is outside"),
        ("; c\nmemory_initialization_radix=16;", 4, r"m:1: .*\.coe"),
        ("DEPTH = 4;\nCONTENT\nBEGIN", 4, r"m:1: .*\.mif"),
        (":0400000001020304F2", 4, "m:1: .*Intel HEX"),
        ("// nothing\n@0\n", 4, "m:1: there are no words"),
    ],
)
def test_a_file_that_does_not_load_is_refused(text, bits, message):
    with pytest.raises(InputError, match=message):
        memory_image(text, "m", bits, FOUR)


@pytest.mark.parametrize(
    ("text", "span", "image", "note", "warning"),
    [
        ("1 // a\n0_2 /* @9 */ 3 4", FOUR, "@0 1 02 3 4", "", ""),
        ("@2 a b\n@0 c d", FOUR, "@2 a b @0 c d", "", ""),
        ("1 2", FOUR, "@0 1 2", "m fills 2 of the memory's 4 words", ""),
        ("1 2\n3x zZ", FOUR, "@0 1 2 30 00", "m:2: x and z", ""),
        ("1 2 3 4\n0 0", FOUR, "@0 1 2 3 4", "m:2: the memory ends here", ""),
        ("1 2 3 4\n5 6", FOUR, "@0 1 2 3 4", "", "m:2: the memory ends here"),
        ("001 2 3\n1ff", FOUR, "@0 1 2 3 ff", "", "m:2: 1ff does not fit"),
        ("1 2 3", Span(6, 4, 8), "@4 3 2 1", "", ""),
    ],
)
def test_what_vendors_tools_accept_is_loaded_and_remarked_on(text, span, image, note, warning):
    loaded = memory_image(text, "m", 4, span)
    assert loaded.text.split() == image.split()
    for said, start in (loaded.notes, note), (loaded.warnings, warning):
        assert [line[: len(start)] for line in said] == ([start] if start else [])


@given(st.text("01fFxz_@ \n/*#?:", max_size=30), st.sampled_from([1, 4]))
def test_only_input_errors_come_out_of_a_memory_file(text, bits):
    with contextlib.suppress(InputError):
        assert memory_image(text, "m", bits, FOUR).text.startswith("@")


NAMES = r"""
`define FOLDER "données\\"
parameter [127:0] PADDED = "b";
reg [7:0] a [3:0], b2 [4:7], c [0:1], d [0:1];
reg [8 * 20:1] name;
integer n;
wire [7:0] all = x == 0 ? a[0] : x == 1 ? b2[6] : x == 2 ? c[1] : inner.m[0];
holder inner ();
assign level = all;
initial begin
    $readmemh({`FOLDER, "a.hex"}, a);
    $readmemb({"rom/", PADDED, ".bin"}, b2, 7, 5);
    for (n = 0; n < 2; n = n + 1) begin $sformat(name, "c%0d.hex", n); $readmemh(name, c, n); end
    $readmemh("rom\tiles.hex", inner.m);
    $readmemh("none", d);
end
endmodule
module holder; reg [7:0] m [0:0];
"""
FILES = {
    "données/a.hex": "11 12 13 14 15".encode("utf-16"),
    "rom/b.bin": "\ufeff1\r\n101\r\n111",
    "c0.hex": "// é\n21".encode("cp1252"),
    "c1.hex": "2x",
    "rom/Tiles.hex": "63",
}


def test_names_of_every_making_load_alike(sim, tmp_path):
    run = check(tmp_path, NAMES, FILES, sim=sim)
    assert levels(tmp_path, run) == [0x11, 5, 0x20, 0x63]
    [(rule, message)] = faults(run)
    assert run.passed and rule == "design-data-file" and "a.hex:1: the memory ends" in message
    assert "rom/Tiles.hex is read for it" in notes(run)


def test_a_bad_digit_stops_the_check_and_a_good_file_is_quiet(tmp_path):
    with pytest.raises(InputError, match=r"m.hex:2: 'l0'.*top.v:10"):
        check(tmp_path, LOAD, {"m.hex": "1 2\nl0 4"})
    run = check(tmp_path, LOAD, {"m.hex": "1 2\n10 4"})
    assert levels(tmp_path, run) == [1, 2, 16, 4] and not faults(run) and "m.hex" not in notes(run)


def test_each_file_lies_beside_the_source_that_names_it(tmp_path):
    rom = 'module rom #(parameter F = "p.hex") (output [7:0] q); reg [7:0] m [0:0];'
    files = {
        "lib/rom.v": rom + "initial $readmemh(F, m); assign q = m[0]; endmodule",
        "a/a.v": 'module a (output [7:0] q); rom #("p.hex") u (q); endmodule',
        "b/b.v": 'module b (output [7:0] q); rom #(.F("p.hex")) u (q); endmodule',
        **{f"{at}/p.hex": word for at, word in {".": "1", "a": "2", "b": "3", "lib": "4"}.items()},
    }
    body = 'reg [7:0] m [0:0]; initial $readmemh("p.hex", m); wire [7:0] q, s, t;'
    body += "a ua (q); b ub (s); rom ur (t); assign level = {t, s, q, m[0]} >> 8 * x;"
    run = check(tmp_path, body, files, sources=["top.v", "a/a.v", "b/b.v", "lib/rom.v"])
    assert levels(tmp_path, run) == [1, 2, 3, 4]


def test_a_path_from_the_authors_machine_in_a_legacy_code_page(tmp_path):
    text = top(ROM + r'initial $readmemh("C:\Users\x\téléviseur\m.hex", m);').encode("cp1252")
    run = check(tmp_path, "", {"téléviseur/m.hex": "9 8 7 6"}, text=text)
    assert levels(tmp_path, run) == [9, 8, 7, 6] and "is read for it" in notes(run)
