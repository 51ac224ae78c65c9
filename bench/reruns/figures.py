"""Turns panels of results into SVG and into tables."""
import importlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Points = Sequence[tuple[float, float]]

SECONDS = "simulated seconds"
COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
MARKERS = "osD^vP"
MOST_MARKED_POINTS = 20
MOST_COLUMNS = 3
STYLE = {"svg.fonttype": "none", "svg.hashsalt": "weft", "font.size": 9, "axes.titlesize": 10, "legend.fontsize": 8,
         "font.sans-serif": ["DejaVu Sans"], "axes.spines.top": False, "axes.spines.right": False}


@dataclass
class Panel:
    title: str
    x: str
    y: str
    series: dict[str, Points]
    # Which axes are logarithmic: "x", "y" or "xy".
    log: str = ""
    # Numbers from the paper's text. One that is named as a series takes its colour.
    paper: dict[str, Points] = field(default_factory=dict)
    # Printed under the table.
    notes: list[str] = field(default_factory=list)

    @property
    def is_timeline(self) -> bool:
        return any(len(points) > MOST_MARKED_POINTS for points in self.series.values())

    @property
    def shared_xs(self) -> list[float]:
        """Empty unless all series have the same."""
        first, *others = ([x for x, _ in points] for points in self.series.values())
        return first if all(xs == first for xs in others) and not self.is_timeline else []


def spell(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"


def table(panel: Panel) -> str:
    lines = [f"{panel.title}: {panel.y}, by {panel.x}", ""]
    if xs := panel.shared_xs:
        lines += [f"| | {' | '.join(map(spell, xs))} |", "|---" * (len(xs) + 1) + "|"]
        lines += [f"| {name} | {' | '.join(spell(y) for _, y in points)} |" for name, points in panel.series.items()]
    else:
        for name, points in panel.series.items():
            shown = points[-1:] if panel.is_timeline else points
            lines.append(f"- {name}: {'; '.join(f'{spell(y)} at {spell(x)}' for x, y in shown)}")
    return "\n".join(lines + panel.notes)


def draw_panel(axes: Any, panel: Panel) -> None:
    ticker = importlib.import_module("matplotlib.ticker")
    colors = dict(zip(panel.series, COLORS))
    for (name, points), marker in zip(panel.series.items(), MARKERS):
        axes.plot(*zip(*points), label=name, color=colors[name], linewidth=1.3, markersize=3.5,
                  marker="" if panel.is_timeline else marker)
    for name, points in panel.paper.items():
        axes.plot(*zip(*points), "*", label=f"paper: {name}", color=colors.get(name, "black"), markersize=11,
                  markeredgecolor="black", markeredgewidth=0.5)
    axes.set(title=panel.title, xlabel=panel.x, ylabel=panel.y)
    for name in panel.log:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        low, high = axis.get_data_interval()
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
        axis.set_major_formatter(ticker.FormatStrFormatter("%g"))
        axis.set_minor_locator(ticker.NullLocator())
    if "y" not in panel.log and "RMSE" not in panel.y:
        axes.set_ylim(min(0, axes.dataLim.y0 * 1.2), 1.08 * axes.get_ylim()[1])
    if panel.shared_xs:
        axes.set_xticks(panel.shared_xs, map(spell, panel.shared_xs))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.22), ncols=2, frameon=False)


def draw(panels: list[Panel], path: Path) -> None:
    """The same panels give the same bytes."""
    # By name, since matplotlib has no type stubs, and only drawing needs it.
    matplotlib, figures = map(importlib.import_module, ("matplotlib", "matplotlib.figure"))
    columns = len(panels) if len(panels) <= MOST_COLUMNS else 2
    rows = -(-len(panels) // columns)
    with matplotlib.rc_context(STYLE):
        figure = figures.Figure(figsize=(1.4 + 3 * columns, 3.4 * rows), layout="constrained")
        for i, panel in enumerate(panels):
            draw_panel(figure.add_subplot(rows, columns, i + 1), panel)
        figure.savefig(path, metadata={"Date": None, "Creator": None})
