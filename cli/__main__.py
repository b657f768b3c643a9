"""`python -m frontporch.cli` is the `frontporch` command."""

from .main import main

raise SystemExit(main())
