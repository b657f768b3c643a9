"""A reader for each kind of project file. `catalog.py` lists them."""
