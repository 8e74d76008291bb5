"""Prints mphi beside its peers, in Markdown. scripts/benchmark prepares for it and runs it."""

import argparse
import os
import platform
import re
import tempfile
from collections.abc import Callable, Iterator
from importlib import metadata
from pathlib import Path

import beam_rows
import growth_rows
import opensees_rows
import python_rows
from harness import Harness
from tables import Printer, Row

ROWS: dict[str, Callable[[Harness], Iterator[Row]]] = {
    "curves": opensees_rows.curve_rows,
    "beam": beam_rows.beam_rows,
    "batch": opensees_rows.batch_rows,
    "cyclic": opensees_rows.cyclic_rows,
    "python": python_rows.dict_rows,
    "libraries": python_rows.library_rows,
    "floor": opensees_rows.floor_rows,
    "growth": growth_rows.growth_rows,
    "start": growth_rows.start_rows,
}
LONG_ROW = "scale"
PEERS = ("openseespy", "structuralcodes", "concreteproperties")


def field_of(path: Path, pattern: str) -> str:
    found = re.search(pattern, path.read_text(encoding="utf-8"), re.MULTILINE)
    return found[1] if found else ""


def conditions(harness: Harness) -> str:
    processor = field_of(Path("/proc/cpuinfo"), r"^model name\s*: (.*)") or platform.machine()
    compiler = field_of(harness.build / "CMakeCache.txt", r"^CMAKE_CXX_COMPILER:\w+=(.*)")
    peers = ", ".join(f"{name} {metadata.version(name)}" for name in PEERS)
    return (
        f"- Hardware: {processor}, {os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}.\n"
        f"- Program: {harness.call(harness.program, '--version').strip()}, built by "
        f"{harness.call(compiler, '--version').splitlines()[0]}.\n"
        f"- Peers: {peers}, on Python {platform.python_version()}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join([*ROWS, LONG_ROW]))
    parser.add_argument("--build", type=Path, required=True, help="the CMake build folder")
    parser.add_argument("--quick", action="store_true", help="a tenth of the repeats")
    arguments = parser.parse_args()
    chosen = set(arguments.rows) or set(ROWS)
    if unknown := chosen - {*ROWS, LONG_ROW}:
        parser.error(f"unknown row: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        harness = Harness(arguments.build.resolve(), Path(scratch), arguments.quick)
        print(conditions(harness), flush=True)
        printer = Printer()
        for name, rows_of in ROWS.items():
            if name in chosen:
                for row in rows_of(harness):
                    printer.add(row)
        if LONG_ROW in chosen:
            growth_rows.print_scale(harness)


if __name__ == "__main__":
    main()
