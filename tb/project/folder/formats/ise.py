"""ISE's `.xise`."""

import re

from ..markup import read_xml
from ..project import Project


def read(project: Project) -> None:
    """Fill in `project`."""
    document = read_xml(project.path)
    for file in document.all("file"):
        views = {association["name"] for association in file.all("association")}
        if views and "Implementation" not in views:
            project.exclude(file["name"])
        else:
            library = next((library["name"] for library in file.all("library")), "")
            project.add(file["name"], file.place, library)
    for setting in document.all("property"):
        values = [value.strip() for value in setting["value"].split("|")]
        match setting["name"]:
            case "Implementation Top":  # Module|top, or Architecture|top|rtl.
                project.set_top(values[1] if len(values) > 1 else "", setting.place)
            case "Verilog Include Directories":
                for value in filter(None, values):
                    project.include(value)
            case "Verilog Macros":
                for value in values:
                    project.define(value)
            case "Generics, Parameters":
                for value in re.split(r"[\s|]+", setting["value"]):
                    project.set_parameter(*value.partition("=")[::2])
