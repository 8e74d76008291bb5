"""Half of a symmetric beam with one sliding tendon, as force-based elements in OpenSeesPy.

It has one span, or two equal ones. Each half carries one point load.

An internal tendon is one truss. Each section's fibres are placed from the tendon's level there, so
with linear geometry the truss stretches as the concrete along the tendon does, whatever its drape.

An external tendon is a corotational truss from its anchor to the deviator, and another from there
to midspan. Their node follows the beam up and down, and slides along it.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import astuple, dataclass
from itertools import pairwise, product
from operator import ge

import numpy as np
import openseespy.opensees as ops
from numpy.polynomial.legendre import Legendre, leggauss
from opensees_section import (
    CONCRETE,
    FIRST_STRAND,
    REBAR,
    analyse,
    come_to_rest,
    new_model,
    strand_arguments,
)
from reference import CRUSHING_STRAIN, POINTS, Array, Model, Section

TENDON, SLOPING_TENDON = 1001, 1002  # elements; the beam's count from 0, as its nodes do
DEVIATOR, TENDON_MIDDLE = 1001, 1002  # nodes
WEIGHT, LOAD = 1, 2  # patterns
# Shares of the steel's yield force times the height, which is near the failure moment. Tighter ones
# move no result by 0.01 %.
UNBALANCE = 1e-4
ELEMENT_ENERGY = 2e-6
# The slope at which cracked concrete sheds its stress, over its modulus. mphi's stress drops at
# once, which OpenSees does not get past with a coarse mesh.
SOFTENING = 0.1
ALGORITHMS = ("Newton", "KrylovNewton", "NewtonLineSearch")  # from the quickest
SEARCH_STEPS = (5e-4, 3e-4, 1e-3)  # of half the length; cracking stops some and not others


@dataclass(frozen=True)
class Failure:
    load: float
    deflection: float
    tendon_stress: float


@dataclass(frozen=True)
class Mesh:
    """The outer stretch is from the end to the load, and the inner one from there to the middle."""

    layers: int
    outer_points: int  # Gauss sections in each element
    inner_points: int
    outer_elements: int = 1
    inner_elements: int = 1

    def refines(self, other: "Mesh") -> bool:
        return all(map(ge, astuple(self), astuple(other)))


@dataclass(frozen=True)
class Element:
    start: float
    end: float
    sections: list[tuple[float, float]]  # positions and weights


def lobatto(points: int) -> tuple[Array, Array]:
    polynomial = Legendre.basis(points - 1)
    places = np.concatenate([[-1.0], polynomial.deriv().roots(), [1.0]])
    return places, 2 / (points * (points - 1) * polynomial(places) ** 2)


def elements_of(
    start: float, end: float, points: int, count: int, hinges: dict[float, float]
) -> Iterator[Element]:
    """A hinge is a section at the end of a stretch, with the hinge's length as its weight. One
    of no length is a peak of the curvature, which needs Lobatto's section at the end."""
    first, last = hinges.get(start, 0.0), hinges.get(end, 0.0)
    places, weights = lobatto(points) if hinges.get(end) == 0 else leggauss(points)
    edges = np.linspace(start + first, end - last, count + 1).tolist()
    nodes = [start, *edges[1:-1], end]
    for i, (left, right) in enumerate(pairwise(edges)):
        half = (right - left) / 2
        sections = [(left + half * (1 + x), half * w) for x, w in zip(places, weights, strict=True)]
        if first and i == 0:
            sections.insert(0, (start, first))
        if last and i == count - 1:
            sections.append((end, last))
        yield Element(nodes[i], nodes[i + 1], sections)


class Beam:
    """What OpenSees cannot find itself, the prestrain and the last deflection, is found first.

    `hinges` gives each hinge's position, at the load or the middle, and its length each way.
    """

    def __init__(self, model: Model, mesh: Mesh, hinges: dict[float, float]) -> None:
        self.mesh = mesh
        self.algorithm = ALGORITHMS[0]
        self._model, self._section = model, Section(model)
        (self._tendon,) = self._section.tendons
        self._course = model["tendons"]["main"]
        self._is_external = self._course.get("external", False)
        self._has_two_spans = "spans" in model["beam"]
        self._middle = sum(model["beam"].get("spans") or [model["beam"]["span"]]) / 2
        load_point = model["beam"]["point_loads"][0]
        self._elements = [
            *elements_of(0.0, load_point, mesh.outer_points, mesh.outer_elements, hinges),
            *elements_of(load_point, self._middle, mesh.inner_points, mesh.inner_elements, hinges),
        ]
        self._load_node, self._middle_node = mesh.outer_elements, len(self._elements)
        self._gauged_node = self._load_node if self._has_two_spans else self._middle_node
        section = self._section
        pull = section.strand.fpy * self._tendon.area + sum(
            section.fy * b.area for b in section.bars
        )
        self._moment = pull * section.height
        self._reference_load = 10 * self._moment / self._middle
        self._prestrain = section.strand.strain(self._tendon.fpe)
        for _ in range(4):  # make up the elastic shortening
            self.build()
            self._prestrain += (self._tendon.fpe - self._tendon_stress()) / section.strand.modulus
        self._last_deflection = self._crushing_deflection()

    @property
    def sections(self) -> int:
        return sum(len(element.sections) for element in self._elements)

    def build(self) -> None:
        new_model()
        self._define_materials()
        self._define_beam()
        self._define_tendon()
        if weight := self._model["beam"].get("self_weight"):
            ops.timeSeries("Constant", WEIGHT)
            ops.pattern("Plain", WEIGHT, WEIGHT)
            ops.eleLoad("-ele", *range(len(self._elements)), "-type", "-beamUniform", -weight)
        come_to_rest(UNBALANCE * self._moment)
        ops.algorithm(self.algorithm)
        self._resting_level: float = ops.nodeDisp(self._gauged_node, 2)
        ops.timeSeries("Linear", LOAD)
        ops.pattern("Plain", LOAD, LOAD)
        ops.load(self._load_node, 0.0, -self._reference_load / 2, 0.0)

    def solve(self) -> Failure:
        """Every point is solved, in one call, and none is recorded."""
        self._push(self._last_deflection, POINTS - 1)
        load = self._reference_load * ops.getLoadFactor(LOAD)
        return Failure(load, self._deflection(), self._tendon_stress())

    def solve_by_quickest(self) -> Failure:
        """Keeps the first algorithm that gets through every step."""
        for self.algorithm in ALGORITHMS:
            self.build()
            with suppress(RuntimeError):
                return self.solve()
        raise RuntimeError("OpenSees did not converge")

    def _axis_depth(self, x: float) -> float:
        """Of the elements' axis: an internal tendon, or the level of an external one's anchors."""
        if path := self._course.get("path"):
            positions, depths = np.transpose(path[:3])
            return float(np.polyval(np.polyfit(positions, depths, 2), x))
        depth = self._course["depth"]
        end_depth = self._course.get("end_depth", depth)
        if self._is_external:
            return float(end_depth)
        return float(depth + (end_depth - depth) * (1 - x / self._middle) ** 2)

    def _define_materials(self) -> None:
        section = self._section
        compression = (-section.fc, -section.peak_strain, -section.fc, -CRUSHING_STRAIN)
        if ft := self._model["materials"]["concrete"].get("ft"):
            slope = SOFTENING * 2 * section.fc / section.peak_strain
            ops.uniaxialMaterial("Concrete02", CONCRETE, *compression, 0.1, ft, slope)
        else:
            ops.uniaxialMaterial("Concrete01", CONCRETE, *compression)
        ops.uniaxialMaterial("Steel01", REBAR, section.fy, section.bar_modulus, section.hardening)
        strand = strand_arguments(section, self._prestrain)
        ops.uniaxialMaterial("ElasticMultiLinear", FIRST_STRAND, *strand)

    def _fibres(self) -> list[tuple[float, float, int]]:
        """Depths, areas and materials. A top flange has half of the layers."""
        section, count = self._section, self.mesh.layers
        if len(section.profile) == 2:
            layers = section.layers(count)
        else:
            flange = section.profile[-2][0]
            below = np.linspace(0, flange, count - count // 2, endpoint=False)
            within = np.linspace(flange, section.height, count // 2 + 1)
            layers = section.layers_between(np.concatenate([below, within]))
        return [(section.height - level, area, CONCRETE) for level, area in layers] + [
            (section.height - bar.level, bar.area, REBAR) for bar in section.bars
        ]

    def _define_beam(self) -> None:
        ops.node(0, 0.0, 0.0)
        ops.geomTransf("Corotational" if self._is_external else "Linear", 1)
        iteration = ("-iter", 20, ELEMENT_ENERGY * self._moment)
        fibres, tag = self._fibres(), 0
        for i, element in enumerate(self._elements):
            tags = range(tag + 1, tag + 1 + len(element.sections))
            for tag, (x, _) in zip(tags, element.sections, strict=True):
                ops.section("Fiber", tag, "-noCentroid")
                axis = self._axis_depth(x)
                for depth, area, material in fibres:
                    ops.fiber(axis - depth, 0.0, area, material)
            length = element.end - element.start
            places = [(x - element.start) / length for x, _ in element.sections]
            weights = [weight / length for _, weight in element.sections]
            ops.beamIntegration("UserDefined", i, len(tags), *tags, *places, *weights)
            ops.node(i + 1, float(element.end), 0.0)
            ops.element("forceBeamColumn", i, i, i + 1, 1, i, *iteration)
        ops.fix(0, 0, 1, 0)
        ops.fix(self._middle_node, 1, int(self._has_two_spans), 1)

    def _define_tendon(self) -> None:
        strand = (self._tendon.area, FIRST_STRAND)
        if not self._is_external:
            ops.element("Truss", TENDON, 0, self._middle_node, *strand)
            return
        drop = float(self._course["depth"] - self._course["end_depth"])
        ops.node(DEVIATOR, float(self._course["deviators"][0]), -drop)
        ops.node(TENDON_MIDDLE, self._middle, -drop)
        ops.fix(DEVIATOR, 0, 0, 1)
        ops.fix(TENDON_MIDDLE, 1, 0, 1)
        ops.equalDOF(self._load_node, DEVIATOR, 2)
        ops.equalDOF(self._load_node, TENDON_MIDDLE, 2)
        ops.element("corotTruss", SLOPING_TENDON, 0, DEVIATOR, *strand)
        ops.element("corotTruss", TENDON, DEVIATOR, TENDON_MIDDLE, *strand)

    def _push(self, deflection: float, steps: int) -> None:
        ops.integrator("DisplacementControl", self._gauged_node, 2, -deflection / steps)
        analyse(steps)

    def _deflection(self) -> float:
        return self._resting_level - float(ops.nodeDisp(self._gauged_node, 2))

    def _tendon_stress(self) -> float:
        return float(ops.basicForce(TENDON)[0]) / self._tendon.area

    def _greatest_squeeze(self) -> float:
        squeezes = []
        for i, element in enumerate(self._elements):
            for number, (x, _) in enumerate(element.sections, 1):
                axial, curvature = ops.sectionDeformation(i, number)[:2]
                top = curvature * self._axis_depth(x) - axial
                squeezes += [top, top - curvature * self._section.height]
        return float(max(squeezes))

    def _crushing_deflection(self) -> float:
        for algorithm, step in product(ALGORITHMS, SEARCH_STEPS):
            self.build()
            ops.algorithm(algorithm)
            with suppress(RuntimeError):
                return self._push_to_crushing(step * self._middle)
        raise RuntimeError("OpenSees did not converge")

    def _push_to_crushing(self, step: float) -> float:
        squeezes, deflections = [0.0], [0.0]
        while squeezes[-1] < CRUSHING_STRAIN:
            self._push(step, 1)
            squeezes.append(self._greatest_squeeze())
            deflections.append(self._deflection())
        return float(np.interp(CRUSHING_STRAIN, squeezes[-2:], deflections[-2:]))
