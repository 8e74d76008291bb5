"""The rows that set mphi's beams beside OpenSees."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import astuple, dataclass
from itertools import product, starmap

import numpy as np
import openseespy.opensees as ops
from harness import Harness, clock_of
from opensees_beam import Beam, Failure, Mesh
from reference import Model, read_model
from tables import Comparison, Side

TARGET = 15
PEER_ERROR = 1e-2
LAYERS = (10, 15, 20, 30, 50)
FINE_MESH = Mesh(200, 4, 4, 8, 8)
TOLERANCES = (1e-2, 5e-3, 2e-3, 1e-3, 5e-4, 2e-4, 1e-4, 5e-5, 2e-5, 1e-5)
DEFAULT_TOLERANCE, FINE_TOLERANCE = 1e-4, 1e-7
MOST_DISAGREEMENT = 0.1  # of the two programs' converged answers


@dataclass(frozen=True)
class Case:
    title: str
    model: Model
    meshes: list[Mesh]  # those that OpenSees may choose from
    hinges: dict[float, float]  # as for Beam
    converged: Failure | None = None  # if none is known, each program is held to its own


def beam_model(name: str) -> Model:
    return read_model(f"tests/models/{name}.toml", tension=True)


def with_keys(model: Model, **keys: object) -> Model:
    return model | {"beam": model["beam"] | keys}


def meshes_of(*choices: tuple[int, ...] | range) -> list[Mesh]:
    return list(starmap(Mesh, product(LAYERS, *choices)))


def cases() -> Iterator[Case]:
    yield Case(
        "Straight unbonded beam",
        with_keys(beam_model("third-point-beam"), hinge_length=0),
        meshes_of(range(3, 9), (2,)),
        hinges={},
        # By brute-force integration over layers and stations.
        converged=Failure(load=62021, deflection=91.97, tendon_stress=1402.2),
    )
    # The hinges have mphi's default length, 0.5 d + 0.05 z.
    yield Case(
        "Draped unbonded beam",
        beam_model("draped-beam"),
        meshes_of(range(2, 7), (1, 2, 3)),
        hinges={3000: 0.5 * 545 + 0.05 * 3000},
    )
    yield Case(
        "External-tendon beam",
        beam_model("external-girder"),
        meshes_of(range(2, 7), (1, 2, 3), (1,), (1, 2)),
        hinges={12000: 0.5 * 1330 + 0.05 * 12000},
    )
    yield Case(
        "Two-span unbonded beam",
        beam_model("two-span-beam"),
        meshes_of(range(4, 9), range(7, 13)),
        hinges={5000: 0, 10000: 0},
    )


def error_of(failure: Failure, converged: Failure) -> float:
    return float(np.max(np.abs(np.divide(astuple(failure), astuple(converged)) - 1)))


def our_failure(harness: Harness, model: Model, tolerance: float) -> Failure:
    end = harness.results(with_keys(model, tolerance=tolerance))["beam"]["events"]["ultimate"]
    return Failure(end["load"], end["deflection"], end["tendons"]["main"]["stress"])


def converged_failures(harness: Harness, case: Case) -> tuple[Failure, Failure]:
    """mphi's, and that of OpenSees."""
    if case.converged:
        return case.converged, case.converged
    ours = our_failure(harness, case.model, FINE_TOLERANCE)
    theirs = Beam(case.model, FINE_MESH, case.hinges).solve_by_quickest()
    if error_of(theirs, ours) > MOST_DISAGREEMENT:
        raise RuntimeError(f"{case.title}: mphi gives {ours}, and OpenSees {theirs}")
    return ours, theirs


def coarsest_beams(case: Case, converged: Failure) -> dict[Beam, float]:
    """The mesh with the fewest fibres that is close enough, the same among those whose finer
    meshes all are too, and the error of each. A mesh that does not converge is left out."""
    errors = {}
    for mesh in case.meshes:
        with suppress(RuntimeError):
            beam = Beam(case.model, mesh, case.hinges)
            errors[beam] = error_of(beam.solve_by_quickest(), converged)
    coarse = [beam.mesh for beam, error in errors.items() if error > PEER_ERROR]
    close = [beam for beam in errors if beam.mesh not in coarse]
    close.sort(key=lambda beam: beam.mesh.layers * beam.sections)
    steady = [beam for beam in close if not any(mesh.refines(beam.mesh) for mesh in coarse)]
    return {beam: errors[beam] for beam in (close[0], *steady[:1])}


def rows_of(harness: Harness, case: Case) -> Iterator[Comparison]:
    """Each mesh beside the loosest tolerance that is as accurate, and then the default one."""
    our_converged, their_converged = converged_failures(harness, case)
    peers = coarsest_beams(case, their_converged)
    errors = {t: error_of(our_failure(harness, case.model, t), our_converged) for t in TOLERANCES}
    pairs: list[tuple[Beam, float, float | None]] = [
        (peer, next(t for t in TOLERANCES if errors[t] <= error), TARGET)
        for peer, error in peers.items()
    ]
    pairs.append((pairs[0][0], DEFAULT_TOLERANCE, None))
    clocks = [clock_of(peer.solve, peer.build, repeats=5) for peer in peers]
    tolerances = {tolerance for _, tolerance, _ in pairs}
    clocks += [harness.solver_clock("beam", with_keys(case.model, tolerance=t)) for t in tolerances]
    seconds = dict(zip([*peers, *tolerances], harness.best_of(30, *clocks), strict=True))
    for peer, tolerance, target in pairs:
        yield Comparison(
            f"{case.title}, {'tolerance' if target else 'default tolerance'} {tolerance:g}",
            f"OpenSees, {peer.mesh.layers} layers, {peer.sections} sections, {peer.algorithm}",
            Side(seconds[tolerance], errors[tolerance]),
            Side(seconds[peer], peers[peer]),
            target,
        )


def beam_rows(harness: Harness) -> Iterator[Comparison]:
    ops.logFile(os.devnull, "-noEcho")  # it reports at length on each mesh that does not converge
    for case in cases():
        yield from rows_of(harness, case)
