"""A running simulator that turns blocks of inputs into blocks of outputs."""

import contextlib
import os
import selectors
import struct
import subprocess
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Self

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.errors import FrontporchError, InputError, one_of

from .design import Design
from .harness import HarnessTransport
from .loop import BUFFERS, LoopTransport
from .process import ToolError, ending, started
from .schedule import Unrolled, repeats
from .simulator import BUILD_LOG
from .simulators import simulator_named

__all__ = ["Simulation"]

_TRANSPORTS: dict[str, type[LoopTransport | HarnessTransport]]
_TRANSPORTS = {"compiled": LoopTransport, "cocotb": HarnessTransport}
_TAIL_BYTES, _TAIL_LINES = 3000, 15
_POLL_S = 0.25
_PIPE_BYTES = 1 << 20
_Sent = tuple[int, Block, int, dict[str, Column]]
"""A block on its way: its buffer, the block, its rows, and those to sample if not all."""


class Simulation:
    """A design in a simulator, for use in a `with` statement. Like a model, it has `step`.

    `on_waves` asks for waves: it is called at the end with a temporary FST or VCD file, to move or
    copy. A simulator that takes more than `timeout_s` over one block is taken to hang.

    `on_output` is given all that the simulator prints, a block's before its outputs, and is called
    with no bytes now and then. It returns what an error message should quote of it.
    """

    def __init__(
        self,
        design: Design,
        *,
        sim: str = "icarus",
        transport: str | None = None,
        on_waves: Callable[[Path], object] | None = None,
        timeout_s: float = 60,
        on_output: Callable[[bytes], bytes] = bytes,
    ) -> None:
        self._simulator = simulator_named(sim)
        transports = self._simulator.transports
        self._kind = one_of(f"transport for {sim}", transport or transports[0], transports)
        if not design.outputs:
            raise InputError(f"{design.top} has no output to observe; list one in its ports")
        self._design, self._sim, self._on_waves, self._timeout_s = design, sim, on_waves, timeout_s
        self._sent = self._cycles = 0
        self._on_output, self._tail = on_output, b""
        self.build_log = ""
        """What the compiler printed."""
        self._unrolled = None if repeats(design) else Unrolled(design)

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as stack:
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="frontporch-")))
            played = self._unrolled.design if self._unrolled else self._design
            self._transport = _TRANSPORTS[self._kind](played, self._simulator, scratch)
            launch = self._transport.launch(waves=self._on_waves is not None)
            self._waves = launch.waves
            self.build_log = launch.program.with_name(BUILD_LOG).read_text(errors="replace")
            (their_requests, requests), (answers, their_answers) = os.pipe(), os.pipe()
            self._requests = stack.enter_context(os.fdopen(requests, "wb", buffering=0))
            self._answers = stack.enter_context(os.fdopen(answers, "rb", buffering=0))
            self._selector = stack.enter_context(selectors.DefaultSelector())
            self._selector.register(self._answers, selectors.EVENT_READ)
            pipes = {"FRONTPORCH_PIPES": f"{their_requests} {their_answers}"}
            with os.fdopen(their_requests), os.fdopen(their_answers):
                self._process = stack.enter_context(
                    started(
                        launch.command,
                        cwd=self._design.folder or scratch,
                        env=launch.environment | pipes,
                        stdout=subprocess.PIPE,
                        pass_fds=(their_requests, their_answers),
                    )
                )
            assert self._process.stdout
            self._printed = self._process.stdout.fileno()
            self._selector.register(self._printed, selectors.EVENT_READ)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        with self._stack:
            if kind is None and self._waves and self._on_waves:
                self._requests.close()  # The simulator ends, and completes the file.
                if self._status() != 0 or not self._waves.exists():
                    raise self._failure("did not complete its wave file")
                self._on_waves(self._waves)

    def step(self, block: Block) -> Block:
        """The outputs during the cycles of `block`, which has a column for every input."""
        return Block.join(observed for _, observed in self.stream([block]))

    def stream(self, blocks: Iterable[Block]) -> Iterator[tuple[Block, Block]]:
        """Each piece of `blocks` with its outputs. The simulator works ahead meanwhile.

        So `blocks` is read a little early, and a stream that is left unfinished ends the use of
        this simulation. Where the inputs depend on the outputs, use `step`.
        """
        waiting: deque[_Sent] = deque()
        rows_a_cycle = self._unrolled.most_rows_a_cycle if self._unrolled else 1
        if rows_a_cycle > self._transport.block_cycles:
            raise InputError(
                f"a cycle has {rows_a_cycle} instants; use fewer rates of port and clock"
            )
        for block in blocks:
            self._check(block)
            for piece in block.split(self._transport.block_cycles // rows_a_cycle):
                waiting.append(self._send(piece))
                if len(waiting) == BUFFERS:
                    yield self._receive(*waiting.popleft())
        while waiting:
            yield self._receive(*waiting.popleft())

    def _check(self, block: Block) -> None:
        for port in self._design.inputs:
            column = block[port.name]
            shape = (len(block),) if port.per_cycle == 1 else (len(block), port.per_cycle)
            if column.shape != shape or column.dtype.kind not in "iu":
                raise InputError(
                    f"column {port.name} holds {column.dtype} in the shape {column.shape}; "
                    f"give whole numbers in the shape {shape}"
                )
            fits = column.dtype.kind == "u" and 8 * column.itemsize <= port.width
            if not fits and len(column) and (seen := np.bitwise_or.reduce(column, None)):
                if int(seen) >> port.width:
                    value = column.min() if seen < 0 else column.max()
                    raise InputError(
                        f"column {port.name} holds {value}; keep it from 0 to {2**port.width - 1}"
                    )

    def _send(self, block: Block) -> _Sent:
        rows, samples = self._unrolled.rows(block) if self._unrolled else (block, {})
        buffer = self._sent % BUFFERS
        self._sent += 1
        self._transport.put(buffer, rows)
        with contextlib.suppress(BrokenPipeError):  # It has ended, and _receive will say how.
            self._requests.write(struct.pack("II", buffer, len(rows)))
        return buffer, block, len(rows), samples

    def _receive(
        self, buffer: int, block: Block, rows: int, samples: dict[str, Column]
    ) -> tuple[Block, Block]:
        span = f"between cycles {self._cycles} and {self._cycles + len(block)}"
        if not self._await_answer():
            raise self._failure(
                f"hangs {span} (no answer for {self._timeout_s:g} s); "
                "look for a combinational loop, or a loop with no delay in it"
            )
        if not self._answers.read(1):
            status = self._status()
            why = f" ({ending(status)})" if status else "; remove any $finish or $stop from it"
            raise self._failure(f"ended early, {span}{why}")
        self._cycles += len(block)
        seen = self._transport.take(buffer, rows)
        if samples:
            masks = {name: mask[samples[name]] for name, mask in seen.unknown.items()}
            columns = {name: seen[name][where] for name, where in samples.items()}
            seen = Block(columns, {name: mask for name, mask in masks.items() if mask.any()})
        return block, seen

    def tail(self) -> str:
        """The last lines that were printed."""
        return "\n".join(self._tail.decode(errors="replace").strip().splitlines()[-_TAIL_LINES:])

    def _await_answer(self) -> bool:
        """Pass on what is printed until there is an answer, or the pipe for them has closed."""
        end = time.monotonic() + self._timeout_s
        while time.monotonic() < end:
            ready = {key.fd for key, _ in self._selector.select(_POLL_S)}
            # One read empties the pipe of all that was printed before the answer.
            data = os.read(self._printed, _PIPE_BYTES) if self._printed in ready else b""
            if self._printed in ready and not data:
                self._selector.unregister(self._printed)
            self._tail = (self._tail + self._on_output(data))[-_TAIL_BYTES:]
            if self._answers.fileno() in ready:
                return True
        return False

    def _status(self) -> int | None:
        """Wait for the simulator to end, and take its last words."""
        end = time.monotonic() + self._timeout_s
        while self._await_answer() and time.monotonic() < end:
            self._answers.read(1)
            if self._printed not in self._selector.get_map():
                break
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(max(end - time.monotonic(), 0))
        return self._process.returncode

    def _failure(self, what: str) -> FrontporchError:
        message = f"{self._design.top} under {self._sim} {what}"
        return ToolError(f"{message}\n{self.tail()}".strip(), self.tail())
