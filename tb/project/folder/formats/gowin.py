"""Gowin's `.gprj`, with the settings that the IDE keeps in `impl/`."""

import json
from pathlib import Path

from frontporch.models.errors import InputError

from ..markup import read_xml
from ..project import Project, read_settings


def read(project: Project) -> None:
    """Fill in `project`."""
    set_macros(project)
    for file in read_xml(project.path).all("File"):
        if file["enable"] == "0":
            project.exclude(file["path"])
        else:
            project.add(file["path"], file.place, file["library"])
    for stem in (project.path.stem, "project"):
        path = project.folder / "impl" / f"{stem}_process_config.json"
        if path.is_file():
            _configure(project, path)
            break


def _configure(project: Project, path: Path) -> None:
    try:
        text = read_settings(path)
        settings = dict(json.loads(text))
    except (InputError, ValueError, TypeError, RecursionError):
        project.notes.append(f"{path} is not JSON, so its top and its include path are not known")
        return
    if isinstance(top := settings.get("TopModule"), str):
        line = text.count("\n", 0, text.find('"TopModule"')) + 1
        project.set_top(top, f"{path}:{line}")
    folders = settings.get("IncludePath")
    for folder in folders if isinstance(folders, list) else ():
        project.include(str(folder))


def set_macros(project: Project) -> None:
    """Designs that serve several vendors count on Gowin's synthesis not defining SYNTHESIS."""
    project.defines.pop("SYNTHESIS", None)
    project.defines["GW_IDE"] = "1"
