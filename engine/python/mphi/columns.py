"""Columns in memory, as the cells of a table."""

from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np

from mphi import _core
from mphi.errors import refusal


class Columns(Protocol):
    """A dict of columns or a pandas DataFrame."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


def table_of(cases: Columns) -> _core.Cases:
    if not hasattr(cases, "items"):
        kind = type(cases).__name__
        raise TypeError(f"a table is a dict of columns, a DataFrame or a path, not {kind}")
    headers, columns = [], []
    for header, column in cases.items():
        if not isinstance(header, str):
            raise refusal((repr(header), "a header must be text"))
        headers.append(header)
        columns.append(_cells_of(header, column))
    rows = len(columns[0]) if columns else 0
    for header, cells in zip(headers, columns, strict=True):
        if len(cells) != rows:
            raise refusal((header, f"has {len(cells)} rows, but {headers[0]} has {rows}"))
    return _core.Cases.of_columns(headers, columns, rows)


def _cells_of(header: str, column: Any) -> Any:
    """An array of floats, or the texts that a CSV file would hold."""
    if hasattr(column, "isna"):  # pandas marks an empty cell with NaN
        missing = column.isna().to_numpy()
        column = np.where(missing, None, column.astype(object)) if missing.any() else column.array
        column = np.asarray(column)
    elif np.ma.isMaskedArray(column):
        column = column.tolist()
    elif hasattr(column, "units") or hasattr(column, "unit"):
        raise refusal((header, "has a unit that mphi cannot read; put it in the header"))
    is_array = isinstance(column, np.ndarray)
    if is_array and column.ndim == 1 and column.dtype.kind == "f":
        return np.ascontiguousarray(column, dtype=np.float64)
    if not (column.ndim > 0 if is_array else isinstance(column, list | tuple | range)):
        raise refusal((header, "must be a list or an array, with a value for each case"))
    texts = [
        "" if cell is None else str(cell) if isinstance(cell, str | int) else _toml_of(cell, header)
        for cell in (column.tolist() if is_array else column)
    ]
    try:
        "".join([header, *texts]).encode()
    except UnicodeEncodeError:
        raise refusal((ascii(header), "has text that is not valid Unicode")) from None
    return texts


def _toml_of(cell: Any, header: str) -> str:
    # A note may hold anything, such as a date.
    is_note = not isinstance(cell, float) and _core.heads_note(header)
    return str(cell) if is_note else _core.toml_of(cell, header)
