"""Tiny Tapeout's `info.yaml`."""

from pathlib import Path
from typing import Any

from frontporch.models.errors import InputError

from ..constraints import hertz
from ..project import Project, read_settings

_REMEDY = "mend it, or name the design's files"
MAX_BYTES = 1 << 18
"""The template has 2 kB, and the reader is slow."""


def is_project(path: Path) -> bool:
    """Other tools have an `info.yaml` too."""
    return "top_module" in read_settings(path)


def read(project: Project) -> None:
    """Fill in `project`."""
    sections = _mapping(_document(project.path))
    settings = _mapping(sections.get("documentation")) | _mapping(sections.get("project"))

    def stated(node: Any) -> tuple[str, str]:
        text = node.value if isinstance(node.value, str) else ""
        return text, f"{project.path}:{node.start_mark.line + 1}"

    if "top_module" in settings:
        project.set_top(*stated(settings["top_module"]))
    if "clock_hz" in settings:
        text, place = stated(settings["clock_hz"])
        if hz := hertz(text.replace("_", ""), "hz"):
            project.clocks.append(("clk", hz, place))
    if (files := settings.get("source_files")) and files.id == "sequence":
        for name, place in map(stated, files.value):
            project.add(name, place, beside=project.folder / "src")
    project.include("src")


def _document(path: Path) -> Any:
    """The nodes, with their lines. No object is made of them, so an alias is never expanded."""
    import yaml  # Imported here, since only this format needs it.

    if len(text := read_settings(path)) > MAX_BYTES:
        raise InputError(f"{path} is larger than {MAX_BYTES >> 10} kB; {_REMEDY}")
    try:
        return yaml.compose(text, yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        line = mark.line + 1 if mark else 1
        raise InputError(f"{path}:{line}: this is not YAML; {_REMEDY}") from None


def _mapping(node: Any) -> dict[str, Any]:
    pairs = node.value if node is not None and node.id == "mapping" else ()
    return {key.value: value for key, value in pairs if key.id == "scalar"}
