"""What holds for every bench: it reaches all its bins, and the simulators agree on its traces."""

import hashlib
from collections import defaultdict

import pytest

from frontporch.tb import bench_names
from frontporch.tb.sim import Simulation
from tests.tb.support import run_bench


@pytest.mark.parametrize("bench", bench_names())
def test_the_whole_bench_passes_and_leaves_no_bin_empty(bench):
    run = run_bench(bench, sim="verilator")
    assert run.passed, run.findings
    assert [
        (g, name) for g, bins in run.coverage.items() for name, n in bins.items() if not n
    ] == []


def traced(monkeypatch, bench, **settings):
    """A digest of each output of each design that a short pass simulates, and its measurements."""
    digests, stream = defaultdict(hashlib.sha256), Simulation.stream

    def recording(simulation, blocks):
        for inputs, outputs in stream(simulation, blocks):
            assert not outputs.unknown
            for name, column in outputs.columns.items():
                digests[simulation, name].update(column.tobytes())
            yield inputs, outputs

    with monkeypatch.context() as patch:
        patch.setattr(Simulation, "stream", recording)
        run = run_bench(bench, short=True, **settings)
    assert run.passed, run.findings
    assert digests
    return [(name, d.hexdigest()) for (_, name), d in digests.items()], run.measurements


@pytest.mark.parametrize("bench", bench_names())
def test_simulators_and_transports_give_identical_traces(bench, monkeypatch):
    icarus = traced(monkeypatch, bench, sim="icarus", seed=7)
    assert traced(monkeypatch, bench, sim="verilator", transport="compiled", seed=7) == icarus
    assert traced(monkeypatch, bench, sim="verilator", transport="cocotb", seed=7) == icarus
    assert traced(monkeypatch, bench, sim="verilator", seed=8) != icarus
