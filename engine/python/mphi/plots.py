"""Results on matplotlib axes. Only this module needs matplotlib."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes

from mphi import _core
from mphi.results import Group, Results

Style = dict[str, Any]

ANALYSES = ("beam", "moment_curvature", "cyclic", "interaction", "ultimate", "state", "shear")

# A group is drawn on the first pair of arrays that it has.
USUAL_AXES = (
    ("position", "capacity"),
    ("position", "moment"),
    ("deflection", "load"),
    ("curvature_along", "moment_along"),
    ("curvature", "moment"),
    ("moment_along", "axial_force"),
    ("moment", "axial_force"),
    ("moment", "moment_y"),
    ("strain", "stress"),
)


def new_axes(count: int) -> list[Axes]:
    columns = min(count, 2)
    rows = -(-count // columns)
    figure = pyplot.figure(figsize=(5.5 * columns, 4 * rows), layout="constrained")
    return [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def as_text(name: str) -> str:
    """matplotlib would take $...$ for mathematics."""
    return name.replace("$", r"\$")


def axis_label(name: str, symbol: str) -> str:
    return as_text(f"{name} ({symbol})" if symbol else name)


def plot_results(
    results: Results, ax: Axes | Sequence[Axes] | None, x: str | None, y: str | None, style: Style
) -> Any:
    names = [name for name in ANALYSES if name in results]
    if x or y:
        names = [name for name in names if (x or y or "").startswith(name + ".")] or names[:1]
        x, y = (path and path.removeprefix(names[0] + ".") for path in (x, y))
    axes = new_axes(len(names)) if ax is None else list(np.ravel(np.array(ax, dtype=object)))
    drawn = [
        plot_group(results[name], own, x, y, style) for name, own in zip(names, axes, strict=False)
    ]
    return drawn[0] if len(drawn) == 1 else np.array(drawn, dtype=object)


def plot_group(group: Group, ax: Axes | None, x: str | None, y: str | None, style: Style) -> Axes:
    drawing = _Drawing(group)
    if drawing.path in ("shear", "checks") and drawing.root is not None:
        return drawing.capacities(drawing.root["checks"], ax, style)
    if "profile" in group and not (x or y):
        return drawing.stresses(ax, style)
    usual = ((group["x"], group["y"]),) if "pairs" in group else USUAL_AXES
    for across, up in usual:
        if drawing.has_array(x or across) and drawing.has_array(y or up):
            return drawing.curve(x or across, y or up, ax, style)
    wanted = " and ".join(repr(path) for path in (x, y) if path)
    raise ValueError(f"this group has no curve{wanted and ' of ' + wanted}: {', '.join(group)}")


class _Drawing:
    def __init__(self, group: Group) -> None:
        self.group = group
        keys: list[str] = []
        while group._parent is not None:
            group, key = group._parent
            keys.insert(0, key)
        self.path = ".".join(keys)
        self.root = group if isinstance(group, Results) else None

    def has_array(self, path: str) -> bool:
        return isinstance(self.group.get(path), np.ndarray)

    def unit(self, group: Group, path: str) -> tuple[float, str]:
        return _core.display_unit(None if self.root is None else self.root._node, group._node, path)

    def shown(self, group: Group, path: str) -> Any:
        return group[path] / self.unit(group, path)[0]

    def frame(self, ax: Axes | None, group: Group, x: str, y: str) -> Axes:
        ax = new_axes(1)[0] if ax is None else ax
        ax.set_xlabel(axis_label(x.replace("_", " "), self.unit(group, x)[1]))
        ax.set_ylabel(axis_label(y.replace("_", " "), self.unit(group, y)[1]))
        ax.grid(True, color="0.9")
        ax.set_axisbelow(True)
        return ax

    def tests(self, x: str, y: str) -> list[tuple[str, Group]]:
        """The part of each measured curve that matches this group, if it has both arrays."""
        measured = {} if self.root is None else self.root.get("measured", {})
        parts = [(name, curve.get(self.path, {})) for name, curve in measured.items()]
        return [(name, part) for name, part in parts if x in part and y in part]

    def curve(self, x: str, y: str, ax: Axes | None, style: Style) -> Axes:
        ax = self.frame(ax, self.group, x, y)
        tests = self.tests(x, y)
        has_demand = y == "capacity" and self.has_array("demand")
        if tests or has_demand:
            style = {"label": "capacity" if has_demand else "calculated"} | style
        [line] = ax.plot(self.shown(self.group, x), self.shown(self.group, y), **style)
        if has_demand:
            ax.plot(self.shown(self.group, x), self.shown(self.group, "demand"), label="demand")
        for event in self.group.get("events", {}).values():
            if x in event and y in event:
                ax.scatter(self.shown(event, x), self.shown(event, y), 14, color=line.get_color())
        for name, test in tests:
            label = as_text(f"{name}, measured")
            if label not in ax.get_legend_handles_labels()[1]:
                points = self.shown(test, x), self.shown(test, y)
                ax.plot(*points, ".-", linewidth=0.8, markersize=3, label=label)
        if y == "axial_force":
            ax.yaxis.set_inverted(True)  # compression upward, as in the report
        if "label" in style:
            ax.legend()
        return ax

    def stresses(self, ax: Axes | None, style: Style) -> Axes:
        regions = self.group["profile"]
        ax = self.frame(ax, next(iter(regions.values())), "stress", "depth")
        for name, region in regions.items():
            stress, depth = self.shown(region, "stress"), self.shown(region, "depth")
            own: Style = {"label": as_text(name), **style}
            [line] = ax.plot(stress, depth, **own)
            ax.fill_betweenx(depth, stress, color=line.get_color(), alpha=0.15, linewidth=0)
        ax.yaxis.set_inverted(True)
        ax.legend()
        return ax

    def capacities(self, checks: Group, ax: Axes | None, style: Style) -> Axes:
        """Of the shear methods. The formulas for flexure give a moment, and are left out."""
        shears = {name: check for name, check in checks.items() if check.units("capacity") == "N"}
        if not shears:
            raise ValueError("no shear method has a capacity to draw")
        ax = new_axes(1)[0] if ax is None else ax
        capacities = [self.shown(check, "capacity") for check in shears.values()]
        style = {"label": "capacity", **style}
        ax.barh(list(shears), capacities, **style)
        demands = {
            name: self.shown(own, "demand") for name, own in shears.items() if "demand" in own
        }
        if demands:
            ax.plot(list(demands.values()), list(demands), "kD", label="at flexural strength")
        ax.set_xlabel(axis_label("shear", self.unit(next(iter(shears.values())), "capacity")[1]))
        ax.yaxis.set_inverted(True)
        ax.legend()
        return ax
