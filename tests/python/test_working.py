"""The report as a checker reads it: each printed line is worked out again, here."""

import html
import math
import random
import re
import tomllib

import pytest
from pytest import approx
from support import EXAMPLES, ROOT, strength

import mphi

pytestmark = pytest.mark.filterwarnings("ignore::mphi.ModelWarning")
STEP = re.compile(
    r'mphi-step"><td>(.*?)</td><td><span>= (.*?)</span><span>= (.*?)</span></td>'
    r"<td><span>= (\S+?)[ <]"
)
FUNCTIONS = {
    "min": min,
    "max": max,
    "sqrt": math.sqrt,
    "ln": math.log,
    "inf": math.inf,
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "cot": lambda angle: math.tan(math.radians(90 - angle)),
}


def worked_out(text):
    for printed, python in [("×", "*"), ("−", "-"), ("^", "**"), ("∞", "inf")]:
        text = text.replace(printed, python)
    return eval(text, {"__builtins__": {}} | FUNCTIONS)


def checked_steps(report):
    """The result of each step, by its symbol, once the line is seen to give it."""
    results = {}
    for symbol, formula, numbers, result in STEP.findall(report):
        value = worked_out(result)
        # A difference of two rounded numbers keeps their error.
        noise = (
            1e-5 * max(map(float, re.findall(r"[\d.]+(?:e[+]\d+)?", numbers)))
            if "−" in numbers
            else 0
        )
        assert worked_out(html.unescape(numbers)) == approx(value, rel=1e-3, abs=noise), formula
        results[symbol] = value
    return results


def random_web(draw, method):
    web = {
        "materials": {
            "concrete": {"law": "parabola-linear", "fc": draw.choice([24, 45, 80, 110])},
            "rebar": {"law": "bilinear", "fy": 400},
            "strand": {"law": "mattock", "fpy": 1600, "fpu": 1860, "E": 195000},
        },
        "regions": {"web": {"material": "concrete", "shape": "rectangle", "b": 300, "h": 600}},
        "bars": {"bottom": {"material": "rebar", "area": draw.choice([600, 4000]), "depth": 540}},
    }
    if draw.random() < 0.5:
        tendon = {"material": "strand", "area": draw.choice([100, 700]), "depth": 430, "fpe": 1000}
        web["tendons"] = {"main": tendon | draw.choice([{}, {"bonded": False, "rule": "ec2"}])}
    chord = {"area": 140, "spacing": 80, "fy": 345, "j": 120}
    bars = [{"area": 250, "fy": 345}, {"area": 140, "fy": 900, "angle": 45}]
    opening = {"diameter": 170, "bars": bars[: draw.randint(0, 2)], "wft": 195}
    opening |= {"upper_chord": chord, "lower_chord": chord | {"j": 100}}
    opening["plate"] = {
        "anchor_area": 84,
        "anchor_fy": 300,
        "bonded_area": draw.choice([1e3, 1e5]),
        "angle": 50,
    }
    options = {
        "stirrups": {
            "area": draw.choice([30, 140, 600]),
            "spacing": 120,
            "fy": draw.choice([295, 1200]),
            "angle": draw.choice([60, 90]),
        },
        "opening": opening,
        "code_limits": False,
        "form": "ku-kp",
        "bar_stress_cap": 500,
        "strut_angle": draw.choice([15, 35]),
        "gamma_c": 1.5,
        "gamma_s": 1.15,
        draw.choice(["compression", "tension"]): 3e5,
    }
    shear = {key: value for key, value in options.items() if draw.random() < 0.6}
    shear |= {
        "methods": [method],
        "shear_span": draw.choice([400, 1200, 9000]),
        "strut_strength": 15,
    }
    return web | {"shear": shear}


@pytest.mark.parametrize("method", mphi.SHEAR_METHODS)
def test_each_methods_lines_come_to_its_capacity(method):
    draw = random.Random(1)
    ran = 0
    for _ in range(60):
        try:
            results = mphi.run(random_web(draw, method))
        except (mphi.InputError, mphi.CapacityError):
            continue
        if method not in results.get("checks", {}):
            continue
        report = results.report()
        steps = checked_steps(report[report.index(f"<h3>{method}: ") :])
        assert steps["M" if "flexure" in method else "V"] == approx(
            results[f"checks.{method}.capacity"], rel=1e-4
        )
        assert "Source: " in report
        ran += 1
    assert ran >= 10


def test_a_wrong_line_would_be_seen(beam):
    report = mphi.run(beam | {"shear": {"shear_span": 1500}}).report()
    with pytest.raises(AssertionError):
        checked_steps(report.replace("0.053 ×", "0.054 ×"))


@pytest.mark.parametrize("changes", [{}, {"spacing": 900}, {"code": "jsce"}, {"duration": "short"}])
def test_crack_width(changes):
    overrides = {f"state.crack_width.{key}": value for key, value in changes.items()}
    results = mphi.run(EXAMPLES / "crack-width.toml", overrides)
    steps = checked_steps(results.report())
    assert {"sr", "Δε"} <= steps.keys()
    assert steps["w"] == approx(results["state.crack_width.width"], rel=1e-4)


@pytest.mark.parametrize("rule", ["takemoto", "aci318", "aashto", "ec2", "naaman", "pannell"])
@pytest.mark.parametrize("length", [500, 9000, 40000])
def test_tendon_rules(rule, length):
    model = tomllib.loads((EXAMPLES / "prc-beam.toml").read_text("utf-8")) | {"ultimate": {}}
    model["tendons"]["main"] |= {"bonded": False, "rule": rule}
    if rule not in ("takemoto", "ec2"):
        model["tendons"]["main"]["length"] = length
    results = mphi.run(model)
    assert checked_steps(results.report())["fps"] == approx(
        results["ultimate.tendons.main.stress"], rel=1e-4
    )


MODELS = [*sorted(EXAMPLES.glob("*.toml")), *sorted(ROOT.glob("tests/models/*.toml"))]


@pytest.mark.parametrize("model", MODELS, ids=lambda path: path.stem)
@pytest.mark.parametrize("displaces", [False, True])
def test_the_forces_of_each_state_add_up(model, displaces):
    results = mphi.run(model, {"section.displace_concrete": displaces})
    checked_steps(results.report())
    near = 1e-6 * results["section.squash_load"]
    for path in [
        "ultimate",
        "state",
        "moment_curvature.events.ultimate",
        "beam.events.ultimate",
        "beam.events.service",
    ]:
        if state := results.get(path):
            assert sum(state["forces.force"]) == approx(state["axial_force"], abs=near)
            for key in ("moment", "moment_y"):
                assert sum(state["forces"][key]) == approx(
                    state[key], abs=near * results["section.height"]
                )


def test_the_lever_arm_and_the_moduli_of_a_rectangle(beam):
    results = mphi.run(beam)
    assert list(results["ultimate.forces.force"]) == approx([-600e3, 600e3])
    assert results["ultimate.forces.lever_arm"] == approx(strength() / 600e3)
    assert results["section.section_modulus_top"] == approx(300 * 600**2 / 6)
    steel = 1500 * 200000 / 30000
    depth = (180000 * 300 + steel * 540) / (180000 + steel)
    inertia = 300 * 600**3 / 12 + 180000 * (depth - 300) ** 2 + steel * (540 - depth) ** 2
    transformed = results["section.transformed"]
    assert transformed["centroid_depth"] == approx(depth)
    assert transformed["section_modulus_bottom"] == approx(inertia / (600 - depth))
    assert f"z = {strength() / 600e3:.4g} mm" in results.report()


def test_the_sheet_opens_with_its_title_block_and_what_governs(beam):
    model = beam | {"title_block": {"project": "<Depot>", "member": "G1"}}
    report = mphi.run(model | {"shear": {"shear_span": 900}}).report()
    places = [
        report.index(text)
        for text in [
            "&lt;Depot&gt;",
            "Checked",
            "Verdict",
            "Flexure does not govern",
            "Main results",
        ]
    ]
    assert places == sorted(places)
    plain = mphi.run(beam).report()
    assert 'class="mphi-block"' not in plain
    assert (
        f"Shear is not checked. Flexure gives a peak moment of {strength() / 1e6:.4g} kN·m" in plain
    )
