"""The rows that set mphi's solvers and `mphi batch` beside OpenSees."""

import copy
import csv
import random
from collections.abc import Iterator
from functools import partial

import numpy as np
from compare_opensees import define_cyclic_section
from harness import Harness, clock_of
from opensees_section import Curve, bend_to, load_axially
from reference import Array, Model, Section, largest_error, read_model
from tables import Comparison, Floor, Side

SECTIONS = ("prc-a20", "prc-girder")
SOFTENING = "prc-a20, cracking and softening"
CURVE_TARGETS = {"prc-a20": 50, "prc-girder": 35, SOFTENING: None}
MESH_ERROR = 1e-3
USUAL_LAYERS = 50
FINE_LAYERS = 2000
VARIANTS, SAMPLE = 40_000, 200
VARIED = {
    "materials.concrete.fc": (45.0, 65.0),
    "materials.rebar.fy": (360.0, 440.0),
    "bars.bottom.depth": (170.0, 180.0),
    "tendons.main.fpe": (600.0, 750.0),
}


def section_model(name: str) -> Model:
    if name == SOFTENING:
        model = section_model("prc-a20")
        model["materials"]["concrete"] |= {"ft": 4.0, "fcu": 27.0}
        return model
    return read_model(f"tests/models/{name}.toml")


def curve_error(section: Section, curvatures: Array, moments: Array) -> float:
    return largest_error(moments, section.moments(curvatures))


def coarsest_layers(section: Section) -> int:
    """Judged against a fine mesh of the same laws, so that only the mesh's error counts."""
    # Plain Newton cycles among so many cracking layers.
    _, fine = Curve(section, FINE_LAYERS).trace("KrylovNewton" if section.ft > 0 else "Newton")
    return next(
        layers
        for layers in range(20, FINE_LAYERS, 5)
        if largest_error(Curve(section, layers).trace()[1], fine) <= MESH_ERROR
    )


def curve_rows(harness: Harness) -> Iterator[Comparison]:
    for name, target in CURVE_TARGETS.items():
        model = section_model(name)
        section = Section(model)
        curve = harness.results(model)["moment_curvature"]
        our_error = curve_error(section, curve["curvature"], curve["moment"])
        meshes = sorted({USUAL_LAYERS, coarsest_layers(section)}, reverse=True)
        peers = [Curve(section, layers) for layers in meshes]
        clocks = [clock_of(peer.solve, peer.build, repeats=10) for peer in peers]
        ours, *theirs = harness.best_of(30, harness.solver_clock("curve", model), *clocks)
        for layers, peer, seconds in zip(meshes, peers, theirs, strict=True):
            yield Comparison(
                f"{name}, 100 points, solving",
                f"OpenSees, {layers} layers",
                Side(ours, our_error),
                Side(seconds, curve_error(section, *peer.trace())),
                target=target,
            )


def floor_rows(harness: Harness) -> Iterator[Floor]:
    for name in CURVE_TARGETS:
        clocks = [harness.solver_clock(work, section_model(name)) for work in ("floor", "curve")]
        yield Floor(f"{name}, 100 points", *harness.best_of(30, *clocks))


def variant(model: Model, values: list[float]) -> Model:
    changed = copy.deepcopy(model)
    for path, value in zip(VARIED, values, strict=True):
        kind, name, key = path.split(".")
        changed[kind][name][key] = value
    return changed


def batch_rows(harness: Harness) -> Iterator[Comparison]:
    model, count = section_model("prc-a20"), harness.scaled(VARIANTS)
    draw = random.Random(1).uniform
    cases = [[round(draw(*ends), 2) for ends in VARIED.values()] for _ in range(count)]
    with (harness.scratch / "cases.csv").open("w", newline="", encoding="utf-8") as table:
        csv.writer(table).writerows([list(VARIED), *cases])
    stride = VARIANTS // SAMPLE
    sections = [Section(variant(model, values)) for values in cases[::stride]]
    converged = np.concatenate([each.moments(each.ultimate_curvature) for each in sections])

    def error_of(moments: list[float]) -> float:
        return float(np.max(np.abs(moments / converged - 1)))

    for layers in range(20, FINE_LAYERS, 5):
        peers = [Curve(section, layers) for section in sections]
        if (error := error_of([peer.build_and_solve() for peer in peers])) <= MESH_ERROR:
            break
    command = ("batch", str(harness.write(model)), "cases.csv", "-j", "1", "--csv", "out.csv")
    clock = clock_of(lambda: [peer.build_and_solve() for peer in peers], repeats=3)
    ultimate = "moment_curvature.events.ultimate"
    for work, flags, target in [
        ("all columns", (), 25),
        ("one state", ("--columns", ultimate), None),
    ]:
        run = partial(harness.process_seconds, *command, *flags)
        ours, theirs = harness.best_of(5, run, clock)
        with (harness.scratch / "out.csv").open(newline="", encoding="utf-8-sig") as table:
            moments = [float(row[f"{ultimate}.moment [N*mm]"]) for row in csv.DictReader(table)]
        yield Comparison(
            f"`mphi batch`, {count:,} variants of prc-a20, {work}, a case",
            f"OpenSees, {layers} layers, a sample of {len(peers)}",
            Side(ours / count, error_of(moments[::stride])),
            Side(theirs / len(peers), error),
            target=target,
        )


def cyclic_rows(harness: Harness) -> Iterator[Comparison]:
    layers, steps = 200, 100
    model = read_model("examples/cyclic.toml")
    model["cyclic"] |= {"layers": layers, "steps": steps}
    reversals = model["cyclic"]["curvatures"]

    def build() -> None:
        define_cyclic_section(layers, quick_strand=True)
        load_axially(0.0, unbalance=1e4, system="ProfileSPD")

    def solve() -> list[float]:
        return [bend_to(curvature, steps) for curvature in reversals]

    define_cyclic_section(FINE_LAYERS)
    load_axially(0.0)
    converged = solve()
    build()
    error = largest_error(solve(), converged)
    moments = harness.results(model)["cyclic"]["reversals"]["moment"]
    clock = clock_of(solve, build, repeats=2)
    ours, theirs = harness.best_of(30, harness.solver_clock("cyclic", model), clock)
    yield Comparison(
        f"Cyclic section, {steps * len(reversals)} steps, solving",
        f"OpenSees, the same {layers} layers",
        Side(ours, largest_error(moments, converged)),
        Side(theirs, error),
        target=15,
    )
