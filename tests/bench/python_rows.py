"""The rows that set `mphi.run` on a dict beside OpenSeesPy and the Python libraries."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import peer_concreteproperties
import peer_structuralcodes
import reference_column as column
from harness import Clock, Harness, clock_of
from opensees_rows import MESH_ERROR, SECTIONS, coarsest_layers, curve_error, section_model
from opensees_section import Curve
from reference import Array, Model, Section
from tables import Comparison, Side

import mphi

Solver = Callable[[], tuple[Array, Array]]

# Chords for about 0.1 %. Searching for the fewest in every run would take minutes.
CURVE_CHORDS = {"prc-a20": 12, "prc-girder": 14}
COLUMN_CHORDS = 8


@dataclass(frozen=True)
class Job:
    name: str
    model: Model
    paths: tuple[str, str]
    our_error: float
    error_of: Callable[[Array, Array], float]
    structuralcodes: Callable[[float | None], Solver]
    concreteproperties: Callable[[int], Solver]
    chords: int


@dataclass(frozen=True)
class Trial:
    """One timed run of a peer."""

    peer: str
    solve: Solver
    side: Side
    points: int


CURVE = ("moment_curvature.curvature", "moment_curvature.moment")
ENVELOPE = ("interaction.axial_force", "interaction.moment")
CONTOUR = ("interaction.contour.moment", "interaction.contour.moment_y")


def our_clock(model: Model, paths: tuple[str, str]) -> Clock:
    """A result is laid out only when it is read, so reading the answer is timed too."""

    def run_and_read() -> tuple[Array, Array]:
        results = mphi.run(model)
        return results[paths[0]], results[paths[1]]

    return clock_of(run_and_read, repeats=20)


def our_curve_error(model: Model, section: Section) -> float:
    curve = mphi.run(model)["moment_curvature"]
    return curve_error(section, curve["curvature"], curve["moment"])


def jobs() -> Iterator[Job]:
    for name in SECTIONS:
        model = section_model(name)
        section = Section(model)
        yield Job(
            f"{name}, 100 points",
            model,
            CURVE,
            our_curve_error(model, section),
            partial(curve_error, section),
            partial(peer_structuralcodes.curve, section),
            partial(peer_concreteproperties.curve, section),
            CURVE_CHORDS[name],
        )
    model = column.column_model()
    envelope = mphi.run(model)["interaction"]
    yield Job(
        "N–M envelope, 100 points",
        model,
        ENVELOPE,
        column.envelope_error(-envelope["axial_force"], envelope["moment"]),
        column.envelope_error,
        peer_structuralcodes.envelope,
        peer_concreteproperties.envelope,
        COLUMN_CHORDS,
    )
    # A contour always comes with an envelope, so that is made as small as it can be.
    model = column.column_model(
        compression=column.COMPRESSION, contour_points=column.CONTOUR_POINTS, points=12
    )
    contour = mphi.run(model)["interaction"]["contour"]
    yield Job(
        f"biaxial contour, {column.CONTOUR_POINTS} points",
        model,
        CONTOUR,
        column.contour_error(contour["moment"], contour["moment_y"]),
        column.contour_error,
        peer_structuralcodes.contour,
        peer_concreteproperties.contour,
        COLUMN_CHORDS,
    )


def try_peer(job: Job, peer: str, solve: Solver) -> Trial:
    start = time.process_time()
    answer = solve()
    seconds = time.process_time() - start
    return Trial(peer, solve, Side(seconds, job.error_of(*answer)), len(answer[0]))


def best_structuralcodes(job: Job) -> Trial:
    """The faster of Marin's integrator and the coarsest fibres that are close enough."""
    marin = try_peer(job, "structuralcodes, Marin", job.structuralcodes(None))
    for size in peer_structuralcodes.MESH_SIZES:
        fibres = try_peer(job, f"structuralcodes, fibres of {size:g}", job.structuralcodes(size))
        if fibres.side.error <= MESH_ERROR:
            return min(marin, fibres, key=lambda trial: trial.side.seconds)
    return marin


def rows_of(harness: Harness, job: Job) -> Iterator[Comparison]:
    first = best_structuralcodes(job)
    ours, again = harness.best_of(4, our_clock(job.model, job.paths), clock_of(first.solve))
    sides = {first: Side(min(again, first.side.seconds), first.side.error)}
    if not harness.quick:  # it takes many seconds, so it runs once
        peer = f"concreteproperties, {job.chords} chords"
        second = try_peer(job, peer, job.concreteproperties(job.chords))
        sides[second] = second.side
    fastest = min(side.seconds for side in sides.values())
    for trial, side in sides.items():
        yield Comparison(
            f"Python: {job.name}",
            f"{trial.peer}, {trial.points} points",
            Side(ours, job.our_error),
            side,
            target=500 if side.seconds == fastest else None,
        )


def dict_rows(harness: Harness) -> Iterator[Comparison]:
    model = section_model("prc-a20")
    section = Section(model)
    layers = coarsest_layers(section)
    peer = Curve(section, layers)
    ours, theirs = harness.best_of(
        50, our_clock(model, CURVE), clock_of(peer.build_and_solve, repeats=10)
    )
    yield Comparison(
        "Python: prc-a20 from a dict, building and solving",
        f"OpenSees, {layers} layers",
        Side(ours, our_curve_error(model, section)),
        Side(theirs, curve_error(section, *peer.trace())),
        target=15,
    )


def library_rows(harness: Harness) -> Iterator[Comparison]:
    for job in jobs():
        yield from rows_of(harness, job)
