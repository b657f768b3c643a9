"""A design reads the user's files, and writes only its own."""

from frontporch.tb.project import sandbox
from tests.tb.project.support import check, faults, levels, notes


def test_what_is_written_goes_under_the_output_folder(sim, tmp_path):
    body = f"""
    integer f, status; reg [7:0] m [0:0], back [0:0], first; assign level = x ? back[0] : first;
    initial begin
        f = $fopen("log.txt", "r"); first = $fgetc(f); $fclose(f);
        f = $fopen("log.txt", "w"); $fwrite(f, "new"); $fclose(f);
        f = $fopen("{tmp_path}/deep/log.txt", "a"); $fwrite(f, "+"); $fclose(f);
        f = $fopen("../up.txt"); $fwrite(f, "up"); $fclose(f);
        m[0] = 77; $writememh("m.hex", m); $readmemh("m.hex", back);
        $dumpfile("m.hex"); $dumpvars;
    end"""
    theirs = {"log.txt": "A", "deep/log.txt": "B", "m.hex": "1"}
    run = check(tmp_path, body, theirs, sim=sim)
    assert levels(tmp_path, run, 2) == [ord("A"), 77] and not faults(run)
    assert {name: (tmp_path / name).read_text() for name in theirs} == theirs
    kept = {path.name: path.read_text() for path in (tmp_path / "out/check/written").iterdir()}
    assert "4d" in kept.pop("m.hex") and not (tmp_path.parent / "up.txt").exists()
    assert kept == {"log.txt": "new", "1-log.txt": "B+", "up.txt": "up"}
    assert "$dumpfile is left out" in notes(run)


def test_a_file_that_is_not_there_to_read_is_a_warning(tmp_path):
    [(rule, message)] = faults(check(tmp_path, 'integer f; initial f = $fopen("gone", "rb");'))
    assert rule == "design-data-file" and "top.v:9: $fopen finds no file 'gone'" in message


def test_endless_writing_is_cut_off(tmp_path, monkeypatch):
    monkeypatch.setattr(sandbox, "MAX_WRITTEN_BYTES", 3000)
    body = 'integer f; initial f = $fopen("t", "w"); always @(posedge clk) $fdisplay(f, x, y);'
    assert "t is cut off" in notes(check(tmp_path, body))
    assert (tmp_path / "out/check/written/t").stat().st_size == 3000
