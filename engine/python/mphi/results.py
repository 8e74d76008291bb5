"""The results tree."""

import functools
import os
import warnings
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mphi import _core
from mphi.errors import ModelWarning

if TYPE_CHECKING:
    import pandas

FilePath = str | os.PathLike[str]


class Group(Mapping[str, Any]):
    """A read-only part of a results tree, in N and mm.

    A key is a name or a dotted path. A value is a Group, a number, a read-only NumPy array, a text
    or a list of texts.
    """

    __slots__ = ("_node",)

    def __init__(self, node: _core.Node) -> None:
        self._node = node

    def __getitem__(self, key: str) -> Any:
        if not isinstance(key, str):
            raise KeyError(key)
        value = self._node.get(key)
        return self._subgroup(value) if type(value) is _core.Node else value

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

    def _subgroup(self, node: _core.Node) -> "Group":
        return Group(node)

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


class _Root(Group):
    """A whole tree, which knows the files that it was made from."""

    __slots__ = ("_inputs",)

    def __init__(self, node: _core.Node, inputs: tuple[FilePath, ...] = ()) -> None:
        self._node = node
        self._inputs = inputs

    def save(self, path: FilePath) -> None:
        """Write an HDF5 file that `load` reads. It appears whole or not at all."""
        _core.refuse_overwriting(path, self._inputs)
        self._node.save(path)
        _warn_of_name(path, is_report=False)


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
        _core.refuse_overwriting(path, self._inputs)
        _core.write_file(path, self.report())
        _warn_of_name(path, is_report=True)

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

    def _subgroup(self, node: _core.Node) -> Group:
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
        import pandas

        columns = {path: leaf for path, leaf in self.leaves() if isinstance(leaf, np.ndarray)}
        frame = pandas.DataFrame(columns)
        frame.attrs["units"] = {path: self.units(path) for path in columns}
        return frame


def load(path: FilePath) -> Results | BatchResults:
    """Read the HDF5 file of a run or a batch. Raises FileError or InputError."""
    node = _core.load(path)
    return BatchResults(node) if "status" in node.names() else Results(node)


def _warn_of_name(path: FilePath, *, is_report: bool) -> None:
    if text := _core.misleading_name(path, is_report):
        warnings.warn(text, ModelWarning, stacklevel=3)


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
