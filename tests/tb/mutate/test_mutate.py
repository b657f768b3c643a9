"""The whole flow on the CDK3404, with its own bench and with worse ones."""

import re

import pytest

from frontporch.cli.main import main
from frontporch.models import Block
from frontporch.models.cdk3404 import Cdk3404Model
from frontporch.models.errors import FrontporchError
from frontporch.rtl import make_core
from frontporch.tb.bench.bench import Bench, find_bench
from frontporch.tb.bench.stimulus import random_inputs
from frontporch.tb.mutate import ChipScore, CoreScore, Survivor, replay, run_mutants, score
from frontporch.tb.mutate.recording import Recorder
from frontporch.tb.sim.process import ToolError

COUNT = 30


def dac_bench(*, held=None, model=Cdk3404Model, cycles=500):
    def run(rig):
        core = make_core("cdk3404")
        pins = Block.join(random_inputs(rig.random("pins"), core, cycles)) | (held or {})
        rig.compare(core, model(), [pins], cycles=cycles)

    return Bench(summary="", run=run)


@pytest.fixture
def only(monkeypatch):
    """Leaves the command one bench to find, to spare it the other chips'."""

    def choose(bench):
        real = score.run_mutants
        monkeypatch.setattr(
            "frontporch.tb.mutate.run_mutants",
            lambda *cores, **options: real(*cores, **options, benches={"dac": bench}),
        )

    return choose


def test_the_real_bench_catches_every_mutant_that_differs(monkeypatch, capsys):
    monkeypatch.setattr(score, "bench_names", lambda: ["cdk3404", "video_timing"])
    assert main(["mutate", "cdk3404", "--count", str(COUNT)]) == 0
    first = capsys.readouterr().out
    name, _, mutants, equivalent, caught, survived = first.splitlines()[1].split()
    assert (name, int(mutants), int(survived)) == ("cdk3404", COUNT, 0)
    assert int(equivalent) + int(caught) == COUNT and int(caught) > COUNT // 2
    assert first.endswith("100.0 %  pass\nPASS\n")

    monkeypatch.setattr(replay.Replay, "catches", lambda *_: pytest.fail("not cached"))
    assert main(["mutate", "cdk3404", "--count", str(COUNT)]) == 0
    assert capsys.readouterr().out == first


def test_a_bench_that_only_blanks_leaves_survivors_and_fails(only, capsys):
    only(dac_bench(held={"blank_n": 0}))
    assert main(["mutate", "cdk3404", "--count", str(COUNT)]) == 1
    out = capsys.readouterr().out
    assert len(re.findall(r"(?m)^  differs +\w+\.\w+\[\d+\] .*cdk3404/dac\.py:\d+", out)) > 3
    assert out.endswith("FAIL\nFAIL: 1 of 1 chips\n")


def test_a_core_that_no_bench_runs_fails(only, capsys):
    only(dac_bench())
    assert main(["mutate", "prbs_checker"]) == 1
    assert "no bench compares prbs_checker" in capsys.readouterr().out


def test_the_netlist_must_pass_with_no_fault_in_it():
    class Swapped(Cdk3404Model):
        def step(self, block):
            return super().step(block).select("iog", ior="iob", iob="ior")

    with pytest.raises(FrontporchError, match="cdk3404 fails with no fault put in"):
        run_mutants("cdk3404", count=COUNT, benches={"dac": dac_bench(model=Swapped)})


def test_a_bench_that_fails_anyway_is_refused():
    with pytest.raises(FrontporchError, match="bench idle fails with no fault put in"):
        run_mutants("cdk3404", benches={"idle": Bench(summary="", run=lambda rig: None)})


def test_a_simulator_that_dies_has_caught_nothing(monkeypatch):
    class Dying(replay.Simulation):
        def stream(self, blocks):
            if "1" in (self._design.folder / "switches.txt").read_text():
                self._process.kill()
                self._process.wait()
            return super().stream(blocks)

    monkeypatch.setattr(replay, "Simulation", Dying)
    with pytest.raises(ToolError, match="ended early"):
        run_mutants("cdk3404", count=COUNT, benches={"dac": dac_bench(cycles=501)})


@pytest.mark.parametrize(
    ("caught", "survived", "passed"),
    [([49], 1, True), ([48], 1, False), ([97, 1], 2, True), ([500, 0], 0, False)],
)
def test_the_mark_is_98_percent_of_a_chip_and_no_core_left_out(caught, survived, passed):
    survivors = [[Survivor("", "undecided")] * survived, []]
    cores = [
        CoreScore(core="", chip="", parameters={}, caught=n, equivalent=40, survivors=left)
        for n, left in zip(caught, survivors, strict=False)
    ]
    assert ChipScore("", cores).passed == passed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["cdk3405"], "did you mean cdk3404"),
        (["--count", "0"], "count is 0"),
        (["--seed=-1"], "seed"),
    ],
)
def test_bad_input_is_refused(arguments, message, capsys):
    assert main(["mutate", *arguments]) == 2
    assert message in capsys.readouterr().err


def test_the_link_bench_soaks_every_count_to_its_top_and_resets_it():

    recorder = Recorder(["channel_link_rx", "prbs_checker"])
    recorder.run("channel_link", find_bench("channel_link"), seed=1)
    receivers, (checker,) = map(recorder.subjects, ("channel_link_rx", "prbs_checker"))
    assert [s.core.parameters["stage"] for s in receivers] == ["7x", "ddr", "serdes"]
    counts = [(s, name) for s in receivers for name in ("lock_losses", "bad_clock_words")]
    for subject, name in [*counts, (checker, "errors")]:
        end = Block.join(expected for _, expected in subject.comparisons[-1][-2:])[name]
        assert (end == 65535).sum() > 100 and end[-1] < 100
