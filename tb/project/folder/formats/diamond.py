"""Diamond's `.ldf` and Radiant's `.rdf`: the default implementation."""

from ..markup import read_xml
from ..project import Project
from ..tree import suffix


def read(project: Project) -> None:
    """Fill in `project`."""
    document = read_xml(project.path)
    default = document.children[0]["default_implementation"]
    every = list(document.all("Implementation"))
    for chosen in [one for one in every if one["title"] == default][:1] or every[:1]:
        if len(every) > 1:
            project.notes.append(f"implementation {chosen['title']}, of {len(every)}")
        for source in chosen.all("Source"):
            name = source["name"]
            if source["excluded"].upper() == "TRUE" or source["syn_sim"] == "SimOnly":
                project.exclude(name)
                continue
            library = next((options["lib"] for options in source.all("Options")), "")
            project.add(name, source.place, library)
            if suffix(name) in (".ipx", ".sbx"):  # The HDL of an IP is beside it.
                for end in (".v", ".vhd"):
                    if project.locate(name[:-4] + end):
                        project.add(name[:-4] + end, source.place)
        for key in ("top_module", "def_top", "top"):  # The last is the user's own choice.
            for options in chosen.all("Options"):
                project.set_top(options[key], options.place)
        for option in chosen.all("Option"):
            if option["name"] == "top":
                project.set_top(option["value"], option.place)
            for value in filter(None, option["value"].split(";")):
                if option["name"] == "include path":
                    project.include(value)
                elif option["name"] == "VERILOG_DIRECTIVES":
                    project.define(value)
                elif option["name"] == "HDL_PARAM":
                    project.set_parameter(*value.strip().partition("=")[::2])
