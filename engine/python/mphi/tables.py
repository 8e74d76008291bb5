"""One analysis for each row of a table."""

import math
import os
import warnings
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from mphi import _core
from mphi.columns import Columns, table_of
from mphi.errors import ModelWarning, refusal
from mphi.model import ModelLike, source_of
from mphi.results import BatchResults, FilePath

# A task should outlast a scheduler's overhead, and there should be enough to share out.
MOST_ROWS_IN_A_TASK = 2000
TASKS_FOR_A_SHORT_TABLE = 32

# A path, whether that is a name and not a dotted path, and the values with their dimension.
Column = tuple[str, bool, tuple[Any, tuple[int, int, int]]]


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
    sheet: str | None = None,
) -> BatchResults:
    """Run a model once for each case.

    `cases` is a dict of columns, a DataFrame, a CSV file or a workbook's `sheet`, headed as for
    `mphi batch`. A case that fails keeps its place, with a `status` and a `message`, and one
    ModelWarning counts such cases. A row of means or totals is left out, with a ModelWarning. Bad
    headers raise InputError before anything runs.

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
        table = _core.Cases.read(cases, sheet or "")
        inputs += (cases,)
    else:
        table = table_of(cases).only_cases()
    for text in filter(None, [*table.left_out(), table.remark(source)]):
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
