"""The results tree."""

import functools
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mphi import _core
from mphi.columns import Columns, table_of
from mphi.errors import ModelWarning
from mphi.files import FilePath, save_bytes, warn_of_name

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

__all__ = ["BatchResults", "FilePath", "Group", "Results", "load"]


class Group(Mapping[str, Any]):
    """A read-only part of a results tree, in N and mm.

    A key is a name or a dotted path. A value is a Group, a number, a read-only NumPy array, a text
    or a list of texts.
    """

    __slots__ = ("_node", "_parent")

    def __init__(self, node: _core.Node, parent: "tuple[Group, str] | None" = None) -> None:
        self._node = node
        self._parent = parent  # with this group's key in it

    def __getitem__(self, key: str) -> Any:
        if not isinstance(key, str):
            raise KeyError(key)
        value = self._node.get(key)
        return self._subgroup(value, key) if type(value) is _core.Node else value

    def __iter__(self) -> Iterator[str]:
        return iter(self._node.names())

    def __len__(self) -> int:
        return len(self._node.names())

    def __eq__(self, other: object) -> bool:
        """Whether names, units and values are the same. NaN equals NaN."""
        if not isinstance(other, Group):
            return NotImplemented
        return set(self) == set(other) and all(
            self.units(name) == other.units(name) and _same(value, other[name])
            for name, value in self.items()
        )

    def __repr__(self) -> str:
        return f"<mphi.{type(self).__name__}: {', '.join(self)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (type(self), self._node.state())

    def _subgroup(self, node: _core.Node, key: str) -> "Group":
        return Group(node, (self, key))

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def units(self, key: str) -> str:
        """As in the HDF5 file: "N*mm", "MPa", "1" for a ratio, and "" for a text or a group."""
        return self._node.units(key)

    def leaves(self) -> Iterator[tuple[str, Any]]:
        """Every value below this group, with its dotted path."""
        for name, value in self.items():
            if isinstance(value, Group):
                yield from ((f"{name}.{path}", leaf) for path, leaf in value.leaves())
            else:
                yield name, value

    def to_dict(self) -> dict[str, Any]:
        """Nested dicts, with copies of the arrays."""
        return {name: _plain(value) for name, value in self.items()}

    def to_json(self) -> str:
        """What `mphi run --json` prints for this group."""
        return self._node.json()

    def to_frame(self) -> "pandas.DataFrame":
        """A curve, such as `results["beam"]`, with a row for each point and a column for each path.

        Values are in N and mm, and `attrs["units"]` has the units.
        """
        paths = self["columns"] if "pairs" in self else _core.curve_columns(self._node)
        if not paths:
            raise ValueError(f"this group is not a curve; it has {', '.join(self)}")
        return _frame_of(self, paths)

    def plot(
        self, ax: "Axes | None" = None, *, x: str | None = None, y: str | None = None, **style: Any
    ) -> "Axes":
        """Draw an analysis on matplotlib axes, or on new ones, in the model's display units.

        `x` and `y` choose other arrays of the group. `style` goes to `Axes.plot`, as `label` does.
        """
        from mphi.plots import plot_group

        return plot_group(self, ax, x, y, style)


class _Root(Group):
    """A whole tree, which knows the files that it was made from."""

    __slots__ = ("_inputs",)

    def __init__(self, node: _core.Node, inputs: tuple[FilePath, ...] = ()) -> None:
        self._node = node
        self._parent = None
        self._inputs = inputs

    def save(self, path: FilePath) -> None:
        """Write an HDF5 file that `load` reads. It appears whole or not at all."""
        _core.refuse_overwriting(path, self._inputs)
        self._node.save(path)
        warn_of_name(path, "hdf5", stacklevel=3)


class Results(_Root):
    """The results of one model. `print` gives the summary, and a notebook shows the report."""

    __slots__ = ()

    def __str__(self) -> str:
        return self.summary()

    def summary(self) -> str:
        """What `mphi run` prints."""
        return self._node.summary()

    def report(self) -> str:
        """The calculation sheet, as one self-contained HTML page."""
        return self._node.html()

    def save_report(self, path: FilePath) -> None:
        """Write the page of `report`."""
        save_bytes(path, self.report().encode(), "html", self._inputs)

    def save_table(self, path: FilePath) -> None:
        """Write the curves as `--table` does: a workbook if the name ends in .xlsx, or else CSV."""
        save_bytes(path, _core.table_bytes(self._node, path), "table", self._inputs)

    def with_measured(
        self, test: Columns | FilePath, *, name: str = "test", sheet: str | None = None
    ) -> "Results":
        """These results and a test's curve, as `--measured` gives them.

        `test` is a file, whose stem names the curve, or columns that go by `name`.
        """
        inputs = self._inputs
        if isinstance(test, str | os.PathLike):
            node = _core.with_measured_file(self._node, test, sheet or "")
            inputs += (test,)
        else:
            node = _core.with_measured_columns(self._node, table_of(test), name)
        results = Results(node, inputs)
        for text in results["warnings"][len(self["warnings"]) :]:
            warnings.warn(text, ModelWarning, stacklevel=2)
        return results

    def to_frame(self) -> "pandas.DataFrame":
        """That of the first curve: the beam's, or else the section's."""
        curves = _core.curve_axes(self._node)
        group: Group = self[curves[0][0].partition(".")[0]] if curves else self
        return Group.to_frame(group)

    def plot(
        self,
        ax: "Axes | Sequence[Axes] | None" = None,
        *,
        x: str | None = None,
        y: str | None = None,
        **style: Any,
    ) -> Any:
        """Draw each analysis, on a list of axes or on new ones. Single axes take the first.

        Returns the axes, or an array of them if there are several.
        """
        from mphi.plots import plot_results

        return plot_results(self, ax, x, y, style)

    def _repr_html_(self) -> str:
        return self.report()


class _Columns(Group):
    """A group of a batch. Its texts are arrays too, so that `== "ok"` gives a mask."""

    @functools.cached_property
    def _made(self) -> dict[str, Any]:
        return {}

    def __getitem__(self, key: str) -> Any:
        if key not in self._made:
            value = super().__getitem__(key)
            if isinstance(value, list):
                value = np.array(value, dtype=object)
                value.flags.writeable = False
            self._made[key] = value
        return self._made[key]

    def _subgroup(self, node: _core.Node, key: str) -> Group:
        return _Columns(node)


class BatchResults(_Root, _Columns):
    """The results tree with an array across the cases at each leaf.

    A case that lacks a result has NaN or an empty text there.
    """

    @property
    def ok(self) -> NDArray[np.bool_]:
        """For each case, whether its `status` is "ok"."""
        return np.asarray(self["status"] == "ok")

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each case and a column for each dotted path. `attrs["units"]` has the units."""
        return _frame_of(self, [key for key, leaf in self.leaves() if isinstance(leaf, np.ndarray)])


def load(path: FilePath) -> Results | BatchResults:
    """Read the HDF5 file of a run or a batch. Raises FileError or InputError."""
    node = _core.load(path)
    return BatchResults(node) if "status" in node.names() else Results(node)


def _frame_of(group: Group, paths: list[str]) -> "pandas.DataFrame":
    import pandas

    frame = pandas.DataFrame({path: group[path] for path in paths})
    frame.attrs["units"] = {path: group.units(path) for path in paths}
    return frame


def _restored(kind: type[Group], state: dict[str, Any]) -> Group:
    return kind(_core.Node(state))


def _same(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, Group) or isinstance(theirs, Group):
        return type(ours) is type(theirs) and bool(ours == theirs)
    are_floats = np.asarray(ours).dtype.kind == np.asarray(theirs).dtype.kind == "f"
    return np.array_equal(ours, theirs, equal_nan=are_floats)


def _plain(value: Any) -> Any:
    if isinstance(value, Group):
        return value.to_dict()
    return value.copy() if isinstance(value, np.ndarray) else value
