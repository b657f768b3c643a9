"""One module for each command, with `add_arguments(parser)` and `run(options) -> status`.

All of them are imported to build the parser, so each imports its work inside `run`.
"""

__all__: list[str] = []
