"""VCD, FST, GHW and sigrok sessions, packed or not, whole or damaged."""

import gc
import gzip
import io
import random
import re
import struct
import subprocess
import tempfile
import zipfile

import pytest

from frontporch.models.block import Block
from frontporch.models.errors import InputError
from frontporch.tb.waves import files
from tests.tb.waves.support import (
    CHANGES,
    SAMPLES,
    assert_samples,
    pins_of,
    read,
    saved,
    source_of,
    vcd,
)

TENS = [0, 20, 50, 70]
VIVADO = "$version Vivado v2022.1 (64-bit) $end $timescale 1ps $end"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.vcd", vcd()),
        ("a.vcd", vcd().encode("utf-8-sig")),
        ("a.vcd", vcd().replace("\n", "\r\n").encode("utf-16")),
        ("a.VCD.gz", gzip.compress(vcd().encode())),
        ("a.vcd", gzip.compress(vcd().encode("utf-8-sig"))),
        ("dump", gzip.compress(vcd().encode())),
        ("dump.txt", vcd()),
    ],
    ids=range(7),
)
def test_a_vcd_is_read_to_its_last_instant(name, content, tmp_path):
    path = saved(tmp_path, content, name)
    capture, block = read(path)
    assert_samples(block, TENS)
    assert files.is_wave_file(path) and not capture.findings
    assert (capture.is_sampled, capture.sample_ticks, capture.tick_ns) == (False, 0, 1)


def test_a_source_is_no_wave_file(tmp_path):
    assert not files.is_wave_file(saved(tmp_path, "module top; endmodule\n", "top.v"))
    assert not files.is_wave_file(tmp_path / "missing.v")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_fst(pack, tmp_path):
    steps = "".join(f"{{hsync, vsync, r}} = 6'b{h}{v}{r:04b}; #10; " for h, v, r in SAMPLES[:-1])
    bench = f"""module tb; reg hsync, vsync; reg [3:0] r;
        initial begin $dumpfile("a.fst"); $dumpvars; {steps} $finish; end endmodule"""
    subprocess.run(["iverilog", saved(tmp_path, bench, "tb.v")], cwd=tmp_path, check=True)
    subprocess.run(["vvp", "a.out", "-fst"], cwd=tmp_path, check=True)
    assert_samples(read(saved(tmp_path, pack((tmp_path / "a.fst").read_bytes()), "b.fst"))[1], TENS)


def ghw():
    """Two signals of type `bit`, hsync and vsync, as in `SAMPLES`, and a third that ends later."""
    words = [b"bit", b"'0'", b"'1'", b"hsync", b"vsync", b"late", b"tb"]
    data = b"GHDLwave\n\x10\0\x01\x01\x04\x01\0"
    data += b"STR\0" + struct.pack("<3i", 0, len(words), sum(map(len, words)))
    data += b"\0".join(words) + b"\0EOS\0"
    data += b"TYP\0" + struct.pack("<2i", 0, 1) + bytes([22, 1, 2, 2, 3, 0])
    data += b"WKT\0" + bytes(4) + bytes([2, 1, 0])
    data += b"HIE\0" + struct.pack("<4i", 0, 1, 3, 3)
    data += bytes([6, 7, 16, 4, 1, 1, 16, 5, 1, 2, 16, 6, 1, 3, 15, 0]) + b"EOH\0"
    data += b"SNP\0" + struct.pack("<iq", 0, 0) + bytes([1, 1, 0]) + b"ESN\0"
    cycles = [1, 0, 0, 30, 1, 1, 1, 0, 0, 20, 3, 1, 0, 0x7F]
    data += b"CYC\0" + struct.pack("<q", 20) + bytes(cycles) + b"ECY\0"
    directory = b"DIR\0" + struct.pack("<2i", 0, 0) + b"EOD\0"
    return data + directory + b"TAI\0" + struct.pack("<2i", 0, len(data))


def test_ghw(tmp_path):
    capture, block = read(saved(tmp_path, ghw(), "a.ghw"))
    assert (block["tick"].tolist(), block["hsync"].tolist()) == (TENS, [1, 0, 1, 1])
    assert block["vsync"].tolist() == [1, 1, 0, 0] and not capture.findings


def session():
    names = ["r[0]", "r[1]", "r[2]", "r[3]", "", "", "", "", "hsync", "vsync"]
    metadata = "[device 1]\ncapturefile=logic-1\nsamplerate=2.5 MHz\nunitsize=2\nanalog11=A0\n"
    metadata += "".join(f"probe{n}={name}\n" for n, name in enumerate(names, 1) if name)
    data = b"".join(bytes([r, h | v << 1]) for h, v, r in SAMPLES)
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("metadata", metadata)
        for n in range(len(data)):
            archive.writestr(f"logic-1-{n + 1}", data[n : n + 1])
    return content.getvalue()


def test_a_sigrok_session(tmp_path):
    capture, block = read(saved(tmp_path, session(), "a.sr"))
    assert_samples(block)
    assert (capture.is_sampled, capture.sample_ticks, capture.ticks_per_s) == (True, 1, 2.5e6)
    assert capture.notes == ["left out, as analog: A0"]


def test_sigrok_states_its_rate(tmp_path):
    head = "$version libsigrok 0.5.2 $end $comment\n Acquisition with 6/8 channels at 100 MHz\n$end"
    capture, block = read(saved(tmp_path, vcd(f"{head} $timescale 1 ns $end"), "a.vcd"))
    assert_samples(block, TENS)
    assert capture.is_sampled and capture.sample_ticks == pytest.approx(10)


def test_saleae_has_spaces_in_names_and_times_before_0(tmp_path):
    path = saved(tmp_path, vcd(names=("Channel 0", "V-Sync (J3)", "2"), start=-30), "a.vcd")
    capture, block = read(path, hsync="Channel_0", vsync="V_Sync_J3", r="D2")
    assert_samples(block, TENS)
    assert capture.is_sampled and "#-30" in capture.notes[0]


def test_vivados_probes_are_found_together_and_by_their_paths(tmp_path):
    path = saved(tmp_path, vcd(VIVADO, ("a/t/hsync", "a/t/vsync", "b/r [3:0]"), 1), "a.vcd")
    capture, block = read(path)
    assert_samples(block)
    assert (capture.is_sampled, capture.ticks_per_s, capture.sample_ticks) == (False, 0, 1)
    assert_samples(read(path, hsync="t.hsync", r="tb.b.r")[1])
    assert [signal.name for signal in source_of(path, top="t").outputs] == ["hsync", "vsync"]


def test_probes_of_one_name_keep_as_much_of_their_path_as_tells_them_apart(tmp_path):
    path = saved(tmp_path, vcd(VIVADO, ("a/x/de", "a/y/de", "r [7:4]"), 1), "a.vcd")
    source = source_of(path, pins={"de": "x_de"})
    assert {s.name: s.bounds for s in source.outputs} == {
        "x_de": (0, 0),
        "y_de": (0, 0),
        "r": (7, 4),
    }


def test_a_signal_that_is_declared_twice_is_one_signal(tmp_path):
    text = vcd(VIVADO, step=1).replace("$upscope", "$var wire 1 ! hsync $end $upscope")
    capture, block = read(saved(tmp_path, text, "a.vcd"))
    assert_samples(block)
    assert not capture.notes


def test_vivados_second_window_is_left_out(tmp_path):
    text = vcd(VIVADO, step=1).replace("$upscope", "$var reg 1 w _WINDOW $end $upscope")
    capture, block = read(
        saved(tmp_path, text.replace("#0\n", "#0\n0w\n") + "#8\n1w\n0!\n", "a.vcd")
    )
    assert_samples(block)
    assert "only the first" in capture.notes[0]


@pytest.mark.parametrize("head", ["", VIVADO])
@pytest.mark.parametrize("order", ["7654hv", "4567hv", "7h64v5"])
def test_single_bits_are_joined(head, order, tmp_path):
    names = {"h": "hsync", "v": "vsync"} | {n: f"r [{n}]" for n in "4567"}
    lines = [head, "$scope module tb $end", *(f"$var reg 1 {c} {names[c]} $end" for c in order)]
    lines.append("$upscope $end $enddefinitions $end")
    for row in CHANGES:
        h, v, r = SAMPLES[row]
        lines += [f"#{row}", *map("".join, zip(f"{r:04b}{h}{v}", "7654hv", strict=True))]
    assert_samples(read(saved(tmp_path, "\n".join(lines) + "\n", "a.vcd"), r="r[7:4]")[1])


@pytest.mark.parametrize(
    ("scale", "hz"), [("20000ps", 25e6), ("0ps", 0), ("5" + "0" * 23 + "ps", 0)]
)
def test_litescope_draws_a_clock_and_may_know_its_rate(scale, hz, tmp_path):
    lines = [f"$version litescope VCD dump $end $timescale {scale} $end $scope dumped_signals $end"]
    lines += ["$var wire 1 h hsync $end $var wire 1 v vsync $end $var wire 4 r r $end"]
    lines += ["$var wire 1 c scope_clk $end $unscope $end $enddefinitions $end"]
    lines += ["$dumpvars bx h bx v bxxxx r bx c $end"]
    for n, (h, v, r) in enumerate(SAMPLES):
        lines += [f"#{2 * n}", f"b{h} h b{v} v b{r:04b} r b1 c", f"#{2 * n + 1}", "b0 c"]
    capture, block = read(saved(tmp_path, "\n".join(lines) + "\n", "a.vcd"))
    assert_samples(block)
    assert capture.ticks_per_s == pytest.approx(hz) and not capture.clocks and capture.tick_ns


def test_signal_tap_has_scopes_and_a_nominal_period(tmp_path):
    text = vcd("$version QUARTUS_VCD_EXPORT 1.0 $end $timescale 1 ps $end", step=1000, start=500)
    text = text.replace("#500\n", '#0\nX!\nX"\nbX #\n#500\n$comment Sample -2 (Start) $end\n')
    text = text.replace("$var wire 4", "$upscope $end $scope module paint $end $var wire 4")
    capture, block = read(saved(tmp_path, text, "a.vcd"))
    assert_samples(block)
    assert (capture.ticks_per_s, capture.tick_ns) == (0, pytest.approx(1))


def test_a_file_is_opened_again_and_its_copy_is_removed(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    source = source_of(saved(tmp_path, gzip.compress(vcd().encode()), "a.vcd.gz"))
    with source.open(pins_of(source, {"hsync": "~hsync"})) as capture:
        assert next(capture.blocks)["hsync"][0] == 0
    with source.open(pins_of(source, {})) as capture:
        assert_samples(Block.join(capture.blocks), TENS)
    del source, capture
    gc.collect()
    assert not list(scratch.iterdir())


def test_gzip_that_is_cut_off_is_read_up_to_there(tmp_path):
    capture, block = read(saved(tmp_path, gzip.compress(vcd().encode())[:-8], "a.vcd.gz"))
    assert_samples(block, TENS)
    assert [finding.rule for finding in capture.findings] == ["wave-cut-off"]


def test_time_that_goes_back_is_reported(tmp_path):
    capture, _ = read(saved(tmp_path, vcd().replace("#50", "#15"), "a.vcd"))
    assert "time goes back from 20 to 15" in capture.notes[0]


def test_the_unpacked_size_has_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 1 << 21)
    with pytest.raises(InputError, match=r"unpacks to more than .* unpack it yourself"):
        read(saved(tmp_path, gzip.compress(vcd().encode() + b"1!\n" * (1 << 20)), "a.vcd.gz"))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.fst", b"", "a.fst is empty"),
        ("a.csv", "\n \n".encode("utf-16"), "a.csv is empty"),
        ("a.vcd.gz", gzip.compress(b""), "is empty"),
        ("a.vcd.gz", gzip.compress(vcd().encode())[:-8] + bytes(8), "gzip data is damaged"),
        ("a.v.gz", gzip.compress(b"module a; endmodule"), "no VCD, FST, GHW or CSV"),
        ("a.sal", b"PK\3\4", "Saleae Logic 2 capture.*Export Raw Data"),
        ("a.vcd", session(), "archive.*unpack it"),
        ("a.sr", session()[:200], "no whole sigrok session"),
        ("a.vcd", vcd()[:60], r"no \$enddefinitions"),
        ("a.vcd", vcd().replace("wire 4", "wire four"), "lacks a width"),
        ("a.ghw", ghw()[:70], "this GHW file is unfinished.*--fst"),
    ],
    ids=range(11),
)
def test_refusals(name, content, message, tmp_path):
    path = saved(tmp_path, content, name)
    with pytest.raises(InputError, match=message):
        read(path)
    assert files.is_wave_file(path)


def outcome(path):
    try:
        capture, block = read(path)
    except InputError as error:
        return str(error)
    assert (block["tick"][1:] > block["tick"][:-1]).all()
    return repr([*capture.findings, *capture.notes])


ROWS = "".join(f"{n}e-7,{h},{v},{r:x}\n" for n, (h, v, r) in enumerate(SAMPLES))
ORIGINALS = {
    "a.vcd": (vcd().encode(), 8),
    "b.vcd": (vcd(VIVADO).encode(), 8),
    "a.ghw": (ghw(), 8),
    "a.sr": (session(), 150),
    "a.csv": (f"; Samplerate: 10 MHz\nTime [s],hsync,vsync,r[3:0]\n{ROWS}".encode(), 300),
    "b.csv": (f"Data:\ntime unit: ns,hsync,vsync,r[3..0]\n{ROWS}".encode(), 300),
    "a.csv.gz": (gzip.compress(f"t,hsync,vsync,r\n{ROWS}".encode(), mtime=0), 100),
}


@pytest.mark.parametrize("name", ORIGINALS)
def test_damage_gives_rows_or_a_plain_reason_and_the_same_each_time(name, tmp_path):
    chance, (original, count) = random.Random(name), ORIGINALS[name]
    for _ in range(count):
        data = bytearray(original)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(data))
            noise = chance.choice(
                [chance.randbytes(1), b"", b"9" * 30, *map(str.encode, '\n,"#-x ')]
            )
            data[at : at + chance.choice([0, 1, 1, 9])] = noise
        path = saved(tmp_path, bytes(data), name)
        said = outcome(path)
        assert said == outcome(path), data
        assert not re.search(r"Traceback|panick|unwrap|\.rs\b|RUST_", said), data
