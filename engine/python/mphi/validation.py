"""Tests against calculation."""

import json
import os
import warnings
from typing import TYPE_CHECKING, Any

from mphi import _core
from mphi.columns import Columns, table_of
from mphi.errors import ModelWarning
from mphi.files import FilePath, save_bytes
from mphi.model import ModelLike, source_of

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

FIGURES = ("count", "mean", "cov", "minimum", "share_below_one")


class Validation:
    """What `validate` gives. `print` shows the statistics, and a notebook shows the report.

    `comparisons` is the list that `mphi validate --json` prints, in N and mm.
    """

    def __init__(self, found: _core.Validation, inputs: tuple[FilePath, ...]) -> None:
        self._found = found
        self._inputs = inputs
        self.comparisons: list[dict[str, Any]] = json.loads(found.json())["comparisons"]

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<mphi.Validation: {', '.join(each['result'] for each in self.comparisons)}>"

    def _repr_html_(self) -> str:
        return self.report()

    def summary(self, *, specimens: bool = False) -> str:
        """What `mphi validate` prints."""
        return self._found.text(specimens)

    def report(self) -> str:
        """The plots and tables, as one self-contained HTML page."""
        return self._found.html()

    def save_report(self, path: FilePath) -> None:
        save_bytes(path, self.report().encode(), "html", self._inputs)

    def save_table(self, path: FilePath) -> None:
        """A workbook if the name ends in .xlsx, or else CSV."""
        save_bytes(path, self._found.table_bytes(path), "table", self._inputs)

    def statistics(self) -> "pandas.DataFrame":
        """A row for each result. The columns `in_range.*` count only a shear method's range."""
        import pandas

        return pandas.DataFrame(
            {key: each[key] for key in ("dataset", "result", *FIGURES)}
            | {f"in_range.{key}": value for key, value in each.get("in_range", {}).items()}
            | {"left_out": sum(each["left_out_counts"].values())}
            for each in self.comparisons
        )

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each specimen and result, with its notes. Values are in N and mm."""
        import pandas

        frame = pandas.DataFrame(
            {key: each[key] for key in ("dataset", "result", "units")}
            | {key: value for key, value in specimen.items() if key != "notes"}
            | specimen["notes"]
            for each in self.comparisons
            for specimen in each["specimens"]
        )
        return frame.astype(
            {"measured": float, "calculated": float, "ratio": float, "in_range": bool}
        )

    def plot(self, ax: "Axes | None" = None, *, question: int = 0, **style: Any) -> "Axes":
        """Measured against calculated, for one measured column. They count from 0."""
        from mphi.plots import as_text, axis_label, new_axes

        asked = [(each["dataset"], each["question"]) for each in self.comparisons]
        chosen = list(dict.fromkeys(asked))[question]
        ax = new_axes(1)[0] if ax is None else ax
        labels = self._found.labels()
        for own, each, (name, scale, symbol) in zip(asked, self.comparisons, labels, strict=True):
            counted = [test for test in each["specimens"] if test["ratio"] is not None]
            if own != chosen or not counted:
                continue
            x, y = ([test[key] / scale for test in counted] for key in ("calculated", "measured"))
            own_style: dict[str, Any] = {"markersize": 4, "label": as_text(name), **style}
            ax.plot(x, y, "o", **own_style)
            ax.set(xlabel=axis_label("calculated", symbol), ylabel=axis_label("measured", symbol))
        ax.axline((0, 0), slope=1, color="0.3", linewidth=0.8, label="line of equality")
        ends = (*ax.get_xlim(), *ax.get_ylim())
        ax.set(xlim=(min(ends), max(ends)), ylim=(min(ends), max(ends)), aspect="equal")
        ax.legend()
        return ax


def validate(
    model: ModelLike | None = None,
    table: Columns | FilePath | None = None,
    *,
    sheet: str | None = None,
) -> Validation:
    """Compare tests with calculation, as `mphi validate` does. With no arguments, the shipped ones.

    `table` is a DataFrame, a dict of columns, a CSV file or a workbook's `sheet`. One ModelWarning
    counts the faults for which specimens are left out. Bad headers raise InputError.
    """
    if model is None and table is None:
        return Validation(_core.Validation.shipped(), ())
    if model is None or table is None:
        raise TypeError("validate takes a model and a table of tests, or neither")
    source = source_of(model)
    inputs: tuple[FilePath, ...] = (source.file,) if source.file else ()
    if isinstance(table, str | os.PathLike):
        found = _core.Validation.of_file(source, table, sheet or "")
        inputs += (table,)
    else:
        found = _core.Validation.of_columns(source, table_of(table))
    validation = Validation(found, inputs)
    first = validation.comparisons[0]
    remarks = [*first["remarks"], *(row["message"] for row in first["left_out"])]
    if failures := found.failures():
        remarks.append(f"{len(failures)} faults leave specimens out; the first is {failures[0]}")
    for text in remarks:
        warnings.warn(text, ModelWarning, stacklevel=2)
    return validation
