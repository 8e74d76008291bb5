"""Sections restated from their model files, and their converged answers by brute force.

Nothing here comes from mphi, so it measures mphi's error as well as a peer's. It knows only the
laws and shapes of the benchmark's models. Tension and sagging are positive; all is in N and mm.
"""

import tomllib
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

Array = NDArray[np.float64]
Model = dict[str, Any]

ROOT = Path(__file__).resolve().parents[2]
LAYERS = 10_000
POINTS = 100  # of a curve or an envelope
CRUSHING_STRAIN = 0.0035
RUPTURE_STRAIN = 0.035  # of a strand
BAR_AREAS = {"D13": 126.7, "D19": 286.5}


def read_model(path: str, tension: bool = False) -> Model:
    """A model file, by default without concrete tension, which the peers would mesh badly."""
    model = tomllib.loads((ROOT / path).read_text(encoding="utf-8"))
    if not tension:
        model["materials"]["concrete"].pop("ft", None)
    return model


def largest_error(values: ArrayLike, converged: ArrayLike) -> float:
    """The largest difference, as a share of the largest converged value."""
    return float(np.max(np.abs(np.subtract(values, converged))) / np.max(np.abs(converged)))


@dataclass(frozen=True)
class Strand:
    """Mattock's curve, through fpy at 1 % strain and toward fpu at rupture."""

    fpy: float
    fpu: float
    modulus: float

    def _curve(self, strain: float, power: float) -> float:
        knee, elastic = 1.04 * self.fpy, self.modulus * strain
        q = (self.fpu - knee) / (RUPTURE_STRAIN * self.modulus - knee)
        return float(elastic * (q + (1 - q) / (1 + abs(elastic / knee) ** power) ** (1 / power)))

    @cached_property
    def _power(self) -> float:
        return float(brentq(lambda power: self._curve(0.010, power) - self.fpy, 1, 50))

    def stress(self, strain: float) -> float:
        return min(self._curve(strain, self._power), self.fpu)

    def strain(self, stress: float) -> float:
        return float(brentq(lambda strain: self.stress(strain) - stress, 0, 0.01, xtol=1e-16))


@cache
def strand_points(strand: Strand) -> tuple[list[float], list[float]]:
    """Strains and stresses whose chords follow the curve within 0.03 % of fpu."""
    strains = [0.0]
    for strain in np.linspace(0, RUPTURE_STRAIN, 351)[1:].tolist():
        chord = (strand.stress(strains[-1]) + strand.stress(strain)) / 2
        if strand.stress((strains[-1] + strain) / 2) - chord > 1.5e-4 * strand.fpu:
            strains.append(strain)
    strains.append(RUPTURE_STRAIN)
    return strains, [strand.stress(strain) for strain in strains]


@dataclass(frozen=True)
class Steel:
    level: float  # above the soffit
    area: float
    fpe: float = 0.0


def steel_of(groups: Model, height: float) -> list[Steel]:
    return [
        Steel(
            height - (group.get("depth") or max(depth for _, depth in group["path"])),
            group.get("count", 1) * (group.get("area") or BAR_AREAS[group["size"]]),
            group.get("fpe", 0.0),
        )
        for group in groups.values()
    ]


def profile_of(region: Model) -> list[tuple[float, float]]:
    """Levels and widths of a rectangle or an I, from the soffit up."""
    height, top = region["h"], region["b"]
    if region["shape"] == "rectangle":
        return [(0.0, top), (height, top)]
    bottom, web = region["b_bottom"], region["bw"]
    lower, upper = region["tf_bottom"], height - region["tf"]
    return [
        (0.0, bottom),
        (lower, bottom),
        (lower + region["haunch_bottom"], web),
        (upper - region["haunch"], web),
        (upper, top),
        (height, top),
    ]


class Section:
    """One concrete, one bar steel and one strand, bent about a level axis with no axial force."""

    def __init__(self, model: Model) -> None:
        concrete, rebar, strand = (model["materials"][n] for n in ("concrete", "rebar", "strand"))
        self.fc: float = concrete["fc"]
        self.peak_strain: float = 2 * self.fc / concrete["E"] if "E" in concrete else 0.002
        self.ft: float = concrete.get("ft", 0.0)
        self.fcu: float = concrete.get("fcu", self.fc)
        self.fy: float = rebar["fy"]
        self.bar_modulus: float = rebar.get("E", 2e5)
        self.hardening: float = rebar.get("hardening", 0.0)
        self.strand = Strand(strand["fpy"], strand["fpu"], strand["E"])
        self.profile = profile_of(model["regions"]["web"])
        self.height = self.profile[-1][0]
        right = [(width / 2, level) for level, width in self.profile]
        self.outline = right + [(-x, level) for x, level in reversed(right)]
        self.bars = steel_of(model["bars"], self.height)
        self.tendons = steel_of(model["tendons"], self.height)

    def layers(self, count: int) -> list[tuple[float, float]]:
        """Each equal layer's centroid and exact area."""
        return self.layers_between(np.linspace(0, self.height, count + 1))

    def layers_between(self, cuts: Array) -> list[tuple[float, float]]:
        area, moment = np.zeros((2, len(cuts) - 1))
        for (bottom, lower_width), (top, upper_width) in pairwise(self.profile):
            ends = np.clip(cuts, bottom, top)
            middle, depth = (ends[1:] + ends[:-1]) / 2, np.diff(ends)
            taper = (upper_width - lower_width) / (top - bottom)
            part = depth * (lower_width + taper * (middle - bottom))
            area += part
            moment += part * middle + taper * depth**3 / 12
        return list(zip((moment / area).tolist(), area.tolist(), strict=True))

    @cached_property
    def _fine_layers(self) -> Array:
        return np.array(self.layers(LAYERS)).T.copy()

    def _concrete_stress(self, strain: Array) -> Array:
        share = np.clip(-strain / self.peak_strain, 0, 1)
        past = np.clip((-strain - self.peak_strain) / (CRUSHING_STRAIN - self.peak_strain), 0, 1)
        pull = 2 * self.fc / self.peak_strain * np.maximum(strain, 0)
        squeeze = self.fc * share * (2 - share) - (self.fc - self.fcu) * past
        return np.where(pull <= self.ft, pull, 0.0) - squeeze

    def _forces(
        self, soffit: float, curvature: float, prestrains: list[float] | None
    ) -> tuple[float, float]:
        """Axial force and moment. Without `prestrains` the tendons are held at fpe."""
        levels, areas = self._fine_layers
        concrete = self._concrete_stress(soffit - curvature * levels) * areas
        force, moment = float(concrete.sum()), -float((concrete * levels).sum())
        pulls = []
        for bar in self.bars:
            elastic = self.bar_modulus * (soffit - curvature * bar.level)
            capped = max(-self.fy, min(elastic, self.fy))
            pulls.append(bar.area * (capped + self.hardening * (elastic - capped)))
        for i, tendon in enumerate(self.tendons):
            strain = soffit - curvature * tendon.level
            stress = self.strand.stress(prestrains[i] + strain) if prestrains else tendon.fpe
            pulls.append(tendon.area * stress)
        for steel, pull in zip(self.bars + self.tendons, pulls, strict=True):
            force, moment = force + pull, moment - pull * steel.level
        return force, moment

    def _balance(self, curvature: float, prestrains: list[float] | None) -> tuple[float, float]:
        """The soffit's strain at which there is no axial force, and the moment there."""
        reach = abs(curvature) * self.height + 0.002
        soffit = brentq(
            lambda strain: self._forces(strain, curvature, prestrains)[0], -reach, reach, xtol=1e-15
        )
        return soffit, self._forces(soffit, curvature, prestrains)[1]

    @cached_property
    def resting_curvature(self) -> float:
        reach = 0.003 / self.height
        return float(brentq(lambda k: self._balance(k, None)[1], -reach, reach, xtol=1e-18))

    @cached_property
    def prestrains(self) -> list[float]:
        """Each bonded tendon's strain where the concrete has none."""
        soffit, _ = self._balance(self.resting_curvature, None)
        return [
            self.strand.strain(tendon.fpe) - (soffit - self.resting_curvature * tendon.level)
            for tendon in self.tendons
        ]

    @cached_property
    def ultimate_curvature(self) -> float:
        def excess(curvature: float) -> float:
            soffit, _ = self._balance(curvature, self.prestrains)
            stretch = max(
                prestrain + soffit - curvature * tendon.level
                for tendon, prestrain in zip(self.tendons, self.prestrains, strict=True)
            )
            squeeze = curvature * self.height - soffit
            return max(squeeze / CRUSHING_STRAIN, stretch / RUPTURE_STRAIN) - 1

        return float(brentq(excess, 0, 0.06 / self.height, xtol=1e-16))

    def moments(self, curvatures: ArrayLike) -> Array:
        return np.array([self._balance(k, self.prestrains)[1] for k in np.ravel(curvatures)])
