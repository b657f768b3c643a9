"""Mends VHDL that breaks the language's rules in ways that Quartus and Vivado let pass."""

import re
from collections.abc import Iterable, Iterator

from .text import Edit, begin_after, instances, interface, items, masked, pattern


def procedures_into_processes(code: str, text: str, offset: int) -> Iterator[Edit]:
    """Only a process's own procedure may assign a signal, so each gets copies of those it calls."""
    headings = list(pattern(r"\barchitecture\s+\w+\s+of\s+\w+\s+is\b").finditer(code, 0, offset))
    if not headings:
        return
    start = headings[-1].end()
    begin = begin_after(code, start)
    body = pattern(r"\bprocedure\s+(\w+)\b.*?\bend(?:\s+procedure)?(?:\s+\1)?\s*;")
    procedures = list(body.finditer(code, start, begin))
    yield from ((*one.span(), " ") for one in procedures)
    following = pattern(r"\barchitecture\s+\w+\s+of\b").search(code, begin)
    processes = pattern(r"\bprocess\b(?:\s*\([^;]*?\)(?!\s*[,)]))?(?:\s*is\b)?(.*?)\bend\s+process")
    for process in processes.finditer(code, begin, following.start() if following else len(code)):
        callers, copies = process[1], ""
        for one in reversed(procedures):
            if pattern(rf"\b{one[1]}\b").search(callers):
                callers, copies = callers + one[0], f" {text[slice(*one.span())]} {copies}"
        yield process.start(1), process.start(1), copies


def through_a_signal(text: str, offset: int, port: str, texts: Iterable[str]) -> Iterator[Edit]:
    """Join a port to the integer of another range at `offset`, by a signal of the port's range."""
    code = masked(text)
    for instance in instances(text):
        label = pattern(r"\w+\s*:\s*$").search(code, 0, instance.span[0])
        if not (label and label.start() < offset < instance.end):
            continue
        declared = _port(instance.unit, port, [text, *texts])
        opening = pattern(r"\bport\s+map\s*\(").search(code, label.end())
        if not (declared and opening):
            return
        for number, (start, end) in enumerate(items(code, opening.end() - 1, ",")):
            if start <= offset < end:
                start += len(re.findall(r"(?s)^(?:.*=>)?", code[start:end])[0])
                (subtype, is_input), actual = declared, text[start:end]
                name = f"frontporch_{port}_{offset}"
                join = f"{name} <= {actual}" if is_input else f"{actual} <= {name}"
                block = f"{name}_block : block signal {name} : {subtype}; begin {join}; "
                after = code.index(";", instance.end) + 1
                yield label.start(), label.start(), block
                yield start, end, f" {name}"
                yield after, after, " end block; " + " " * number  # Equal edits count as one.


def _port(unit: str, name: str, texts: Iterable[str]) -> tuple[str, bool] | None:
    """A port's subtype, and whether it is an input. An inout cannot go through a signal."""
    for text in texts:
        if found := pattern(rf"\b(?:entity|component)\s+{unit}\b(?:\s+is\b)?").search(masked(text)):
            for port in interface(text, found.end())[1]:
                mode = pattern(r":\s*(inout|out|buffer)\b").search(text, *port.span)
                if port.name.lower() == name and not (mode and mode[1].lower() == "inout"):
                    return port.subtype, not mode
    return None
