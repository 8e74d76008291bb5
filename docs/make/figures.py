"""Figures that no page draws with its own code."""

import re
from pathlib import Path
from typing import Any

from matplotlib import pyplot

import mphi

# A figure, the report that a page's command writes, and the figure's title there.
FROM_REPORTS = {
    "section.svg": ("beam.html", "Section"),
    "moment-curvature.svg": ("beam.html", "Moment against curvature"),
    "ultimate-stress.svg": ("beam.html", "Stress in the regions"),
    "sheathed-elevation.svg": ("sheathed.html", "Elevation"),
    "slab-elevation.svg": ("slab.html", "Elevation"),
}


def from_report(name: str) -> str:
    report, title = FROM_REPORTS[name]
    page = Path(report).read_text(encoding="utf-8")
    return str(re.findall(f"<svg[^>]*><title>{title}<.*?</svg>", page, re.DOTALL)[0]) + "\n"


def draw_signs(path: Path) -> None:
    figure, ax = pyplot.subplots(figsize=(7.5, 2.8), layout="constrained")
    ax.set(xlim=(-2.3, 13), ylim=(-2.9, 3), aspect="equal")
    ax.set_axis_off()

    def arrow(tail: tuple[float, float], tip: tuple[float, float], bend: float = 0) -> None:
        style = {"arrowstyle": "-|>", "color": "k", "connectionstyle": f"arc3,rad={bend}"}
        ax.annotate("", tip, tail, arrowprops=style)

    ax.fill([-1, 1, 1, -1], [-2, -2, 2, 2], facecolor="0.9", edgecolor="k")
    ax.plot([-0.6, 0, 0.6], [-1.6] * 3, "ko", markersize=4)
    ax.fill([3.6, 6, 6, 3.6], [-2, -2, 2, 2], facecolor="0.9", edgecolor="k")
    ax.fill([9.3, 10, 10, 12], [2, 2, -2, -2], facecolor="#0b5ea833", edgecolor="#0b5ea8")
    for tail, tip in [
        ((0, 0), (1.7, 0)),
        ((0, 0), (0, 2.7)),
        ((-1.4, 2), (-1.4, 0)),
        ((6, 0), (8, 0)),
    ]:
        arrow(tail, tip)
    arrow((6.4, -1.3), (6.4, 1.3), 0.5)
    for x, y, text in [
        (2, 0, "x"),
        (0.35, 2.6, "y"),
        (-1.6, -0.4, "depth"),
        (8.3, 0, "N"),
        (7.1, 1.4, "M"),
        (10.2, 2.4, "ε < 0: compression"),
        (11, -2.45, "ε > 0: tension"),
        (0, -2.45, "section"),
        (4.8, -2.45, "positive N and M"),
    ]:
        ax.text(x, y, text, ha="center", va="center")
    figure.savefig(path)


def draw_validation(path: Path) -> None:
    """Every shipped test of strength, but for the variants of one data set."""
    panels = {
        "Bonded flexure": "toyofuku-prc toyofuku-pc maruta-flexure-bonded fernandez chen li",
        "Unbonded flexure": "maruta-flexure-unbonded washington-sheathed",
        "Openings": "maruta-opening-bonded maruta-opening-unbonded akahoshi-plates",
        "Web crushing": "kobayashi-web-crushing",
    }
    others = ("cracking", "deflection", "rules", "tsumura")
    comparisons = mphi.validate().comparisons
    figure, axes = pyplot.subplots(2, 2, figsize=(8, 8), layout="constrained")
    for ax, (title, datasets) in zip(axes.flat, panels.items(), strict=True):
        is_flexure = title == "Bonded flexure"
        chosen = [each for each in comparisons if each["dataset"] in datasets.split()]
        chosen = [each for each in chosen if not any(word in each["result"] for word in others)]
        for each, marker in zip(chosen, "osD^vP", strict=False):
            scale = 1e6 if each["units"] == "N*mm" else 1e3
            x, y = (
                [test[key] / scale for test in each["specimens"]]
                for key in ("calculated", "measured")
            )
            method = each["result"].split(".")[1] if each["result"].startswith("checks") else ""
            label = method if " " not in datasets else f"{each['dataset']} {method}".strip()
            ax.plot(x, y, marker, markersize=4, label=label)
        unit = "kN·m for Toyofuku, else kN" if is_flexure else "kN"
        ends = (5, 1000) if is_flexure else (0, 1.15 * max(*ax.get_xlim(), *ax.get_ylim()))
        scales: dict[str, Any] = {"xscale": "log", "yscale": "log"} if is_flexure else {}
        ax.plot(ends, ends, color="0.3", linewidth=0.8)
        ax.set(
            title=title,
            xlabel=f"calculated ({unit})",
            ylabel="measured",
            xlim=ends,
            ylim=ends,
            **scales,
        )
        ax.legend(fontsize=7, loc="lower right")
    figure.savefig(path)


def draw_curves(path: Path, folder: Path) -> None:
    second_slab = {"fc": 28.6, "E": 34700, "ft": 2.5}
    changes: dict[str, Any] = {
        f"materials.concrete.{key}": value for key, value in second_slab.items()
    }
    changes["beam.point_loads"] = [3300, 9300]
    beams = [
        ("fernandez", "fernandez", {}),
        ("chen", "chen-1", {}),
        ("chen", "chen-2", changes),
        ("li", "li-a0 li-a1", {}),
    ]
    figure, axes = pyplot.subplots(2, 2, figsize=(8, 6), layout="constrained")
    for ax, (model, tests, overrides) in zip(axes.flat, beams, strict=True):
        results = mphi.run(folder / f"{model}.toml", overrides)
        for test in tests.split():
            results = results.with_measured(folder / "curves" / f"{test}.csv")
        results.plot(ax)
    figure.savefig(path)
