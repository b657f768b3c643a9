"""What the plots share. matplotlib is slow to import, so it waits until one is drawn."""

from io import BytesIO
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def new_figure(height_inches: float) -> "Figure":
    """An empty figure, 1100 pixels wide."""
    from matplotlib.figure import Figure

    return Figure(figsize=(11, height_inches), dpi=100, layout="constrained")


def figure_png(figure: "Figure") -> bytes:
    """The figure as a PNG that does not name matplotlib's version."""
    png = BytesIO()
    figure.savefig(png, format="png", metadata={"Software": None})
    return png.getvalue()
