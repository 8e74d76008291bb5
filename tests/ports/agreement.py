"""Holds a port's results against the native program's."""

import json
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
MODELS = sorted((ROOT / "examples").glob("*.toml"))


def native_results(model, folder):
    command = [ROOT / "build" / "mphi", "run", model, "--json", "-o", folder / "native.h5"]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def leaves(tree, path=""):
    if not isinstance(tree, dict):
        return {path: tree}
    return {k: v for name, part in tree.items() for k, v in leaves(part, f"{path}.{name}").items()}


def kind_of(path):
    """Results of one kind share a scale, so that round-off about zero is no disagreement."""
    name = path.rpartition(".")[2]
    if name == "camber":
        return "deflection"
    if name == "residual":
        return "squash_load"
    return next(
        (kind for kind in ("moment", "curvature", "strain", "stress") if kind in name), name
    )


def disagreements(native, port, tolerance=1e-6):
    ours, theirs = leaves(native), leaves(port)
    if ours.keys() != theirs.keys():
        return sorted(ours.keys() ^ theirs.keys())
    numbers = {
        path: np.array(value, dtype=float)
        for path, value in ours.items()
        if not isinstance(np.ravel([value])[0] if value != [] else "", str)
    }
    scales = {}
    for path, values in numbers.items():
        size = np.abs(np.nan_to_num(values)).max()
        scales[kind_of(path)] = max(scales.get(kind_of(path), 0), size)
    found = [path for path in ours.keys() - numbers.keys() if ours[path] != theirs[path]]
    for path, values in numbers.items():
        other = np.array(theirs[path], dtype=float)
        floor = 1e-3 * tolerance * scales[kind_of(path)]
        if other.shape != values.shape or not np.allclose(other, values, tolerance, floor, True):
            gap = np.nanmax(np.abs(other - values)) if other.shape == values.shape else "length"
            found.append(f"{path}: {gap} in {np.nanmax(np.abs(values))}")
    return found
