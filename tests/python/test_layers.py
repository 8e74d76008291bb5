"""Includes never point up the layers of docs/architecture.md."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]

# Lowest first. A file belongs to the longest prefix that it has.
LAYERS = [
    ["materials/"],
    ["sections/"],
    ["solvers/"],
    # These know nothing of models. Released paths keep some of them in other layers' folders.
    [
        "engine/errors",
        "engine/examples",
        "engine/tree",
        "engine/checks/",
        "engine/io/",
        "engine/system/",
        "engine/model/units",
        "engine/results/tree",
    ],
    ["engine/model/"],
    ["engine/analyses/"],
    ["engine/results/", "engine/run"],
    ["engine/io/hdf5", "engine/io/json", "engine/report/", "engine/batch/", "engine/curves/"],
    ["engine/cli/", "engine/python/", "engine/page/"],
]


def layer_of(path: str) -> int:
    matches = [
        (len(prefix), layer)
        for layer, prefixes in enumerate(LAYERS)
        for prefix in prefixes
        if path.startswith(prefix)
    ]
    assert matches, f"{path} is in no layer"
    return max(matches)[1]


def upward_includes(path: str, text: str) -> list[str]:
    """The project's headers are included from mphi/, so any other form counts too."""
    included = re.findall(r'^\s*#\s*include\s*(?:"|<(?=mphi/))([^">]+)', text, re.MULTILINE)
    return [
        f"{path} includes {header}"
        for header in included
        if not header.startswith("mphi/") or layer_of(header.removeprefix("mphi/")) > layer_of(path)
    ]


def test_no_include_points_up_a_layer() -> None:
    sources = [
        path
        for folder in ("materials", "sections", "solvers", "engine")
        for path in (ROOT / folder).rglob("*.[ch]pp")
    ]
    assert sources
    assert [
        fault
        for path in sources
        for fault in upward_includes(path.relative_to(ROOT).as_posix(), path.read_text("utf-8"))
    ] == []


def test_only_one_layer_calls_the_system() -> None:
    system = re.compile(r"#include <(unistd|fcntl|iconv|windows|io|sys/\w+)\.h>|<csignal>")
    callers = [path for path in ROOT.glob("engine/**/*.[ch]pp") if system.search(path.read_text())]
    assert {path.parent.name for path in callers} == {"system"}


def test_an_upward_include_is_seen() -> None:
    for header in ('"mphi/engine/run.hpp"', "<mphi/engine/results/writer.hpp>", '"../run.hpp"'):
        assert upward_includes("engine/analyses/beam.cpp", f"#include {header}\n")
    assert not upward_includes("engine/run.cpp", '#include "mphi/engine/model/model.hpp"\n')
