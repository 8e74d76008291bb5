"""The rows that need no peer: growth with a model's size, start-up, and large batches."""

import math
import subprocess
import sys
import time
from collections.abc import Callable, Iterator

import batch_scale
from harness import Harness
from reference import ROOT, Model, read_model
from tables import Growth, Limit, duration

START_SECONDS = 0.030
RADIUS = 500.0


def column(vertices: int = 24, bars: int = 12) -> Model:
    """A round column drawn as a polygon. It is turned a little, so that no two levels coincide."""
    angles = [2 * math.pi * (i + 0.3) / vertices for i in range(vertices)]
    outline = [[RADIUS * math.cos(angle), RADIUS * math.sin(angle)] for angle in angles]
    ring = {"center": [0, 0], "diameter": 1.7 * RADIUS}
    return {
        "materials": {
            "concrete": {"law": "parabola-linear", "fc": 40},
            "rebar": {"law": "bilinear", "fy": 400},
        },
        "regions": {"core": {"material": "concrete", "shape": "polygon", "outline": outline}},
        "bars": {"ring": {"material": "rebar", "area": 12000 / bars, "count": bars, "ring": ring}},
    }


def continuous_beam(spans: int) -> Model:
    """The two-span beam, with more spans between its two. One tendon runs through them all."""
    model = read_model("tests/models/two-span-beam.toml")
    beam, tendon = model["beam"], model["tendons"]["main"]
    span, path = beam["spans"][0], tendon["path"]
    middles = [span * (i + 0.5) for i in range(spans)]
    (_, low), (_, high) = path[1:3]
    inner = [point for x in middles[1:-1] for point in ([x, low], [x + span / 2, high])]
    tendon["path"] = path[:3] + inner + [[x + (spans - 2) * span, depth] for x, depth in path[3:]]
    beam |= {"spans": [span] * spans, "point_loads": middles}
    return model


def span_growth(harness: Harness, spans: int) -> Growth:
    seconds, peak_bytes = [], []
    for model in map(continuous_beam, (spans, 10 * spans)):
        steps = harness.results(model)["beam"]["solver"]["steps"]
        time_taken, held = harness.measure("beam", model, harness.scaled(10))
        seconds.append(time_taken / steps)
        peak_bytes.append(held / steps)
    what = "spans, for each load step"
    return Growth(what, spans, (seconds[0], seconds[1]), (peak_bytes[0], peak_bytes[1]))


def changed(path: str, table: str, key: str) -> Callable[[int], Model]:
    def model_with(count: int) -> Model:
        model = read_model(path)
        model.setdefault(table, {})[key] = count
        return model

    return model_with


def growth_rows(harness: Harness) -> Iterator[Growth]:
    """The smaller counts are large enough that fixed costs do not hide the growth."""
    girder, beam = "tests/models/prc-girder.toml", "tests/models/third-point-beam.toml"
    families: list[tuple[str, int, Callable[[int], Model]]] = [
        ("vertices of a polygon", 500, lambda count: column(vertices=count)),
        ("bars in a ring", 500, lambda count: column(bars=count)),
        ("layers of a curve", 1000, changed(girder, "section", "layers")),
        ("layers under cycles", 500, changed("examples/cyclic.toml", "cyclic", "layers")),
        ("points of a curve", 1000, changed(girder, "moment_curvature", "points")),
        ("points of a beam", 500, changed(beam, "beam", "points")),
    ]
    for what, count, model_with in families:
        small, large = (
            harness.measure("whole", model_with(n), harness.scaled(10)) for n in (count, 10 * count)
        )
        yield Growth(what, count, (small[0], large[0]), (small[1], large[1]))
    yield span_growth(harness, 4)


def start_rows(harness: Harness) -> Iterator[Limit]:
    command = ("run", str(ROOT / "examples/prc-beam.toml"))

    def wall_seconds() -> float:
        start = time.perf_counter()
        harness.call(harness.program, *command)
        return time.perf_counter() - start

    wall, processor = harness.best_of(50, wall_seconds, lambda: harness.process_seconds(*command))
    yield Limit(
        "`mphi run examples/prc-beam.toml`, start to finish",
        f"{duration(wall)} ({duration(processor)} of processor time)",
        f"under {duration(START_SECONDS)}",
        wall < START_SECONDS,
    )


def print_scale(harness: Harness) -> None:
    """In a small process of its own, because a child's peak memory includes its parent's."""
    rows = str(harness.scaled(batch_scale.ROWS))
    command = [sys.executable, batch_scale.__file__, str(harness.program), "--rows", rows]
    subprocess.run(command, check=False)  # it gives status 1 for a missed target
