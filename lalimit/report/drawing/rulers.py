"""What gives a drawing its scale. Matplotlib's own axes would take longer to draw than all the rest."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from lalimit.report.drawing.outline import draw_lines
from lalimit.report.drawing.paper import FAINT, INK, TYPE

# In inches: the length of a tick, the least space between two, and the longest bar.
TICK, APART, LONGEST = 0.035, 0.55, 0.9
SMALL: dict[str, Any] = {"size": TYPE - 1, "color": FAINT}


def draw_rulers(axes: Axes, scale: float, unit: str) -> None:
    """Coordinates along the left and the bottom. `scale` is in inches for each unit of length."""
    (left, bottom), (right, top) = box = axes.viewLim.get_points()
    lines, tick = [np.array([[left, top], [left, bottom], [right, bottom]])], TICK / scale
    for axis, (low, high) in enumerate(box.T):
        digits = len(f"{max(-low, high):.0f}")
        count = max(1, int((high - low) * scale / max(APART, 0.16 * digits)))
        values = [v for v in MaxNLocator(count, steps=[1, 2, 5]).tick_values(low, high) if low <= v <= high]
        for value in values:
            name = f"{round(value, 9) + 0.0:.10g}" + (f" {unit}" if value == values[-1] else "")
            if axis == 0:
                lines.append(np.array([[value, bottom], [value, bottom - tick]]))
                axes.text(value, bottom - 2 * tick, name, ha="center", va="top", **SMALL)
            else:
                lines.append(np.array([[left, value], [left - tick, value]]))
                axes.text(
                    left - 2 * tick, value, name, ha="right", va="center", rotation=90 * (digits > 2), **SMALL
                )
    draw_lines(axes, lines, FAINT, 0.6)


def draw_length_bar(figure: Figure, level: float, scale: float, unit: str) -> None:
    """A bar of a round length at the left margin, `level` inches up."""
    power = 10 ** math.floor(math.log10(LONGEST / scale))
    length = power * max(step for step in (1, 2, 5) if step == 1 or step * power * scale <= LONGEST)
    ends, inches = 0.2 + np.array([0, 0, length * scale, length * scale]), figure.dpi_scale_trans
    figure.add_artist(Line2D(ends, level + np.array([TICK, 0, 0, TICK]), color=INK, lw=0.7, transform=inches))
    figure.text(ends[-1] + 0.05, level, f"{length:g} {unit}", transform=inches, **SMALL)
