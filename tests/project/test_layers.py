"""The packages of models/ and of tb/ each import only those below them."""

import ast
import graphlib
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

CHIP_PARTS = ("video", "channel_link", "camera_link", "cdk3404", "ds90cr28x", "ths8134", "vsp3200")
TB_LAYERS = [
    ("results", "sim"),
    ("compare", "interfaces", "fpga"),
    ("project", "waves", "parts", "bench", "formal"),
    ("check", "benches", "mutate", "sweep", "tmds", *CHIP_PARTS),
]


def imported(folder):
    """For each package or module of a folder, the others that it imports, inside functions too."""
    known = {path.stem for path in (ROOT / folder).iterdir()}
    graph = defaultdict(set)
    for file in (ROOT / folder).rglob("*.py"):
        parts = ("frontporch", *file.relative_to(ROOT).with_suffix("").parts)
        for node in ast.walk(ast.parse(file.read_bytes())):
            for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
                level, module = getattr(node, "level", 0), getattr(node, "module", None)
                path = [*parts[:-level], *filter(None, [module]), alias.name]
                name = ".".join(path).split(".")
                if name[:2] == ["frontporch", folder] and known & set(name[2:3]):
                    graph[parts[2]] |= {name[2]} - {parts[2]}
    return graph


@pytest.mark.parametrize("folder", ["models", "rtl", "tb"])
def test_there_is_no_import_cycle(folder):
    graph = imported(folder)
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= set(graph) != set()


def test_tb_has_its_layers_and_no_loose_module():
    layer = {package: n for n, packages in enumerate(TB_LAYERS) for package in packages}
    assert {file.parent.name for file in (ROOT / "tb").glob("*/__init__.py")} == set(layer)
    assert [file.name for file in (ROOT / "tb").glob("*.py")] == ["__init__.py"]
    graph = imported("tb")
    assert [(a, b) for a in layer for b in graph[a] if layer[b] > layer[a]] == []
    assert graph["interfaces"] == {"results"}  # An interface knows no simulator.


def test_a_wave_file_is_checked_without_loading_a_compiler():
    code = "import sys, frontporch.tb.check; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded and not {"amaranth", "pyslang", "cocotb"} & set(loaded)
