"""One analysis for each row of a table."""

import math
import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any, Protocol

import numpy as np

from mphi import _core
from mphi.errors import ModelWarning, refusal
from mphi.model import ModelLike, source_of
from mphi.results import BatchResults, FilePath

# A task should outlast a scheduler's overhead, and there should be enough to share out.
MOST_ROWS_IN_A_TASK = 2000
TASKS_FOR_A_SHORT_TABLE = 32

# A path, whether that is a name and not a dotted path, and the values with their dimension.
Column = tuple[str, bool, tuple[Any, tuple[int, int, int]]]


class Columns(Protocol):
    """A dict of columns or a pandas DataFrame."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


class Executor(Protocol):
    """A `concurrent.futures.Executor` or a Dask `Client`."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any: ...


def batch(
    model: ModelLike,
    cases: Columns | FilePath,
    *,
    threads: int | None = None,
    executor: Executor | None = None,
    chunk_rows: int | None = None,
) -> BatchResults:
    """Run a model once for each case.

    `cases` is a dict of columns, a DataFrame or a CSV file, headed as for `mphi batch`. A case that
    fails keeps its place, with a `status` and a `message`, and one ModelWarning counts such cases.
    A row of means or totals is left out, with a ModelWarning. Bad headers raise InputError
    before anything runs.

    `executor` gets tasks of `chunk_rows` rows. `threads` is for each task: by default one with an
    executor, and all cores without. The results depend on none of the three.
    """
    if threads is not None and threads < 0:
        raise refusal(("threads", "must not be negative"))
    if chunk_rows is not None and chunk_rows < 1:
        raise refusal(("chunk_rows", "must be at least 1"))
    source = source_of(model)
    inputs: tuple[FilePath, ...] = (source.file,) if source.file else ()
    if isinstance(cases, str | os.PathLike):
        table = _core.Cases.read(cases)
        inputs += (cases,)
    else:
        table = _cases_of(cases)
    for text in table.left_out():
        warnings.warn(text, ModelWarning, stacklevel=2)
    if executor is None:
        parts = [table.run(source, threads or 0)]
    else:
        parts = _shared_out(source, table, executor, chunk_rows, 1 if threads is None else threads)
    results = BatchResults(_core.Node(_joined(parts, source.text, len(table))), inputs)
    for column, what in [("message", "failed"), ("warnings", "have warnings")]:
        if rows := np.flatnonzero(results[column] != "").tolist():
            first = f"{results['name'][rows[0]]}: {results[column][rows[0]]}"
            text = f"{len(rows)} of {len(table)} cases {what}; the first is {first}"
            warnings.warn(text, ModelWarning, stacklevel=2)
    return results


def _cases_of(cases: Columns) -> _core.Cases:
    if not hasattr(cases, "items"):
        kind = type(cases).__name__
        raise TypeError(f"cases are a dict of columns, a DataFrame or a path, not {kind}")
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
    is_note = header.lstrip().lower().startswith("note") and not isinstance(cell, float)
    return str(cell) if is_note else _core.toml_of(cell, header)


def _run_part(text: str, cases: _core.Cases, threads: int) -> list[Column]:
    return cases.run(_core.Source.parse(text, ""), threads)


def _shared_out(
    source: _core.Source, table: _core.Cases, executor: Executor, rows: int | None, threads: int
) -> list[list[Column]]:
    keys = table.key_cells(source)
    rows = rows or min(MOST_ROWS_IN_A_TASK, math.ceil(len(table) / TASKS_FOR_A_SHORT_TABLE))
    futures = []
    try:
        for start in range(0, len(table), rows):
            part = table.part(start, rows, keys)
            futures.append(executor.submit(_run_part, source.text, part, threads))
        return [future.result() for future in futures]
    except BaseException:
        for future in futures:
            future.cancel()
        raise


def _joined(parts: list[list[Column]], model: str, rows: int) -> dict[str, Any]:
    """The state of the tree that `mphi batch` writes. Parts differ in which columns they have."""
    no_unit = (0, 0, 0)
    root: dict[str, Any] = {
        "format_version": (_core.format_version, no_unit),
        "version": (_core.version, no_unit),
        "model": (model, no_unit),
    }
    start = 0
    for columns in parts:
        end = start + len(columns[0][2][0])
        for path, is_name, (values, dimension) in columns:
            *parents, name = [path] if is_name else path.split(".")
            group = root
            for parent in parents:
                group = group.setdefault(parent, {})
            if name not in group:
                blank = [""] * rows if isinstance(values, list) else np.full(rows, np.nan)
                group[name] = (blank, dimension)
            group[name][0][start:end] = values
        start = end
    return root | {"complete": (1, no_unit), "count": (rows, no_unit)}
