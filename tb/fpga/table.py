"""Area and speed of one core, or of all of them, on each FPGA."""

import os
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from frontporch.models.errors import InputError, one_of
from frontporch.rtl.catalog import core_names, make_core

from ..sim.process import kill_all
from .families import FAMILIES
from .place import Placement, place_and_route
from .xilinx import XilinxSynthesis, synthesize_xilinx

FPGAS = (*FAMILIES, "xilinx")

_LINK_VARIANTS: tuple[dict[str, Any], ...] = ({"width": 21}, {"stage": "ddr"}, {"stage": "serdes"})
_VARIANTS = {"channel_link_tx": _LINK_VARIANTS, "channel_link_rx": _LINK_VARIANTS}


@dataclass(frozen=True)
class TableRow:
    """One build. `parameters` holds those that were given."""

    core: str
    parameters: Mapping[str, Any]
    fpga: str
    result: Placement | XilinxSynthesis


def synthesis_table(
    core: str | None = None,
    *,
    fpga: str | None = None,
    parameters: Mapping[str, Any] | None = None,
) -> Iterator[TableRow]:
    """Build `core`, or every core and the link's variants, for `fpga` or for all three.

    `fpga` is `ice40`, `ecp5` or `xilinx`. The rows come in order, while later ones are built.
    """
    fpgas = FPGAS if fpga is None else (one_of("FPGA", fpga, FPGAS),)
    if core is not None:
        builds = [(core, parameters or {})]
    elif parameters:
        raise InputError(f"{', '.join(parameters)} cannot be set for every core; name one core")
    else:
        builds = [(name, p) for name in core_names() for p in ({}, *_VARIANTS.get(name, ()))]
    return _rows([(name, given, each) for name, given in builds for each in fpgas], len(fpgas))


def _rows(jobs: list[tuple[str, Mapping[str, Any], str]], alone: int) -> Iterator[TableRow]:
    # A tool compiles itself on its first run, and two such runs would write one cache file.
    yield from (_row(*job) for job in jobs[:alone])
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        try:
            yield from pool.map(lambda job: _row(*job), jobs[alone:])
        except KeyboardInterrupt:
            pool.shutdown(wait=False, cancel_futures=True)
            kill_all()
            raise


def _row(name: str, parameters: Mapping[str, Any], fpga: str) -> TableRow:
    core = make_core(name, **parameters)
    result = synthesize_xilinx(core) if fpga == "xilinx" else place_and_route(core, fpga)
    return TableRow(name, parameters, fpga, result)
