"""A picture of a calibration."""

import numpy as np

from frontporch.models.block import Column
from frontporch.models.figures import figure_png, new_figure
from frontporch.models.vsp3200.analog import FULL_SCALE
from frontporch.models.vsp3200.layout import COLOURS

_INKS = {"red": "#c0392b", "green": "#1e8449", "blue": "#2459a8"}


def plot_calibration(
    scans: list[tuple[float, Column]], colours: list[str], *, black_target: int, white_target: int
) -> bytes:
    """A PNG of the first and last black and white lines, and of their levels from scan to scan.

    Each of `scans` is the light, and the mean line that it gave: pixels x 3.
    """
    from matplotlib.ticker import MaxNLocator

    figure = new_figure(6)
    panels = figure.subplots(2, 2, sharex="col", sharey="row", width_ratios=(2, 1))
    levels = (("White", 1, white_target), ("Black", 0, black_target))
    for (along, history), (name, light, target) in zip(panels, levels, strict=True):
        turns = [turn for turn, (seen, _) in enumerate(scans) if seen == light]
        for colour in colours if turns else ():
            lines, ink = [scans[t][1][:, COLOURS.index(colour)] for t in turns], _INKS[colour]
            along.plot(lines[0], color=ink, lw=0.8, alpha=0.35, label=f"{colour}, first scan")
            along.plot(lines[-1], color=ink, lw=0.9, label=f"{colour}, last scan")
            codes = [line.max() if light else line.mean() for line in lines]
            history.plot(np.add(turns, 1), codes, "o-", color=ink, ms=4)
        for axes in (along, history):
            axes.axhline(target, color="0.3", lw=0.8, ls="--", label="target")
            axes.grid(axis="y", color="0.9")
        along.set(title=f"{name} line", ylabel="ADC code")
        along.margins(x=0)
        history.set_title("Brightest pixel" if light else "Mean")
    panels[0, 0].set_ylim(0, FULL_SCALE)
    panels[0, 0].legend(ncols=4, fontsize="small", loc="lower center")
    panels[1, 0].set_ylim(bottom=0)
    panels[1, 0].set_xlabel("pixel")
    panels[1, 1].set_xlabel("scan")
    panels[1, 1].xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure_png(figure)
