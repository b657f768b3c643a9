"""Vivado's `.xpr`: the file sets of the current synthesis run."""

import re

from ..markup import Element, read_xml
from ..project import Project


def read(project: Project) -> None:
    """Fill in `project`."""
    document = read_xml(project.path)
    runs = [run for run in document.all("Run") if run["SrcSet"] and "Synth" in run["Type"]]
    run = next((run for run in runs if run["State"] == "current"), None)
    current = {run["SrcSet"], run["ConstrsSet"]} if run else set()
    for fileset in document.all("FileSet"):
        kind = fileset["Type"]
        is_chosen = kind in ("DesignSrcs", "Constrs") and (not run or fileset["Name"] in current)
        for file in fileset.all("File"):
            _take(project, file, is_used=is_chosen or kind == "BlockSrcs")
        if is_chosen and kind == "DesignSrcs":
            _configure(project, fileset)


def _take(project: Project, file: Element, *, is_used: bool) -> None:
    attributes = [(attribute["Name"], attribute["Val"]) for attribute in file.all("Attr")]
    uses = {value for name, value in attributes if name == "UsedIn"}
    name = _path(project, file["Path"])
    if not is_used or ("UserDisabled", "1") in attributes or uses == {"simulation"}:
        project.exclude(name)
        return
    # A file that was copied into the project may be kept only where it came from.
    origins = [_path(project, value) for key, value in attributes if key == "ImportPath"]
    name = next(filter(project.locate, [name, *origins]), name)
    libraries = [value for key, value in attributes if key == "Library"]
    libraries += [info["Library"] for info in file.all("FileInfo")]
    project.add(name, file.place, libraries[0] if libraries else "")


def _configure(project: Project, fileset: Element) -> None:
    for option in fileset.all("Option"):
        if option["Name"] == "TopModule":
            project.set_top(option["Val"], option.place)
        elif option["Name"] == "VerilogDir":
            project.include(_path(project, option["Val"]))
    for macro in (*fileset.all("Define"), *fileset.all("Verilog_Define")):
        project.define(f"{macro['Name']}={macro['Val'] or 1}")
    for generic in fileset.all("Generic"):
        project.set_parameter(generic["Name"], generic["Val"])


def _path(project: Project, text: str) -> str:
    stem = project.path.stem
    folders = {"PPRDIR": ".", "PSRCDIR": f"{stem}.srcs", "PGENDIR": f"{stem}.gen"}
    return re.sub(r"^\$(\w+)", lambda match: folders.get(match[1], match[0]), text)
