"""The tail of each flow's delay distribution, with its bound."""

import math

from matplotlib.axes import Axes

from .. import style
from ..delay_panels import delay_axis, draw_panels
from ..files import Row
from ..markup import Block, Plot
from ..results import Flow, Results
from ..text import rounded


def _tail(flow: Flow, rows: list[Row]) -> list[tuple[float, float]]:
    """Delays with the percentage of packets that took as long. None is rarer than one packet."""
    return [(row.number("delay_s"), 100 * max(1 - row.number("probability"), 1 / flow.delivered))
            for row in rows]


def _draw(axes: Axes, flow: Flow, rows: list[Row]) -> None:
    axis = delay_axis(flow, flow.bound_s)
    delays, shares = zip(*_tail(flow, rows))
    axes.plot([delay / axis.unit.size for delay in delays], shares, color=style.BLUE, marker="o",
              markersize=2, label="measured quantiles", zorder=3)
    if axis.bound is not None:
        axes.axvline(axis.bound, **style.BOUND)
    if axis.deadline is not None:
        axes.axvline(axis.deadline, **style.DEADLINE)
    lowest = min(min(shares) / 1.5, 8)
    axes.set(xlim=axis.limits, xlabel=f"Delay ({axis.unit.name})", yscale="log",
             ylim=(lowest, 140), ylabel="Packets at or above (%)")
    ticks = [10.0**power for power in range(math.ceil(math.log10(lowest)), 3)]
    axes.set_yticks(ticks, [rounded(tick, 1) for tick in ticks])
    axes.minorticks_off()
    # Ticks of a narrow range have many digits.
    axes.locator_params("x", nbins=5 if axis.limits[1] > 1.02 * axis.limits[0] else 3)


def build(results: Results) -> list[Block]:
    panels = draw_panels(results, "quantiles.csv", _draw)
    if not panels:
        return []
    caption = ("The share of delivered packets that took at least a given delay. Each curve joins "
               "the recorded quantiles, and ends at the slowest packet. A deadline is marked if "
               "it is near.")
    return [Plot("delay-distributions", panels.figure, caption + panels.left_out)]
