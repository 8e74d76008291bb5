"""A test's curve is made here by scaling the calculated one, so each ratio is known."""

import json
from pathlib import Path

import pytest
from pytest import approx
from support import EXAMPLES, attempt

import mphi

BEAM = EXAMPLES / "unbonded-beam.toml"
X, Y = "beam.deflection [mm]", "beam.load [kN]"
pytestmark = pytest.mark.filterwarnings("ignore::mphi.ModelWarning")


@pytest.fixture(scope="module")
def results():
    return mphi.run(BEAM, {"beam.probes.quarter": 2250, "moment_curvature.points": 100})


@pytest.fixture
def test(results):
    """It deflects twice as far, and carries a tenth more."""
    return 2 * results["beam.deflection"], 1.1 * results["beam.load"] / 1e3


RATIOS = approx([1.1, 0.55, 2.2], rel=1e-9)


def ratios(curve):
    return [curve[f"{name}_ratio"] for name in ("peak", "stiffness", "energy")]


def measured(results, columns):
    return results.with_measured(columns)["measured.test"]


def write(name, rows):
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return name


def test_the_figures_of_an_elastic_beam(beam):
    """Against a line to (D, P): a test that rises to (D/2, P), stays, and falls from D to 2 D."""
    beam["materials"] = {
        "concrete": {"law": "elastic", "E": 30000, "eps_u": 0.001},
        "rebar": {"law": "elastic", "E": 200000},
    }
    del beam["ultimate"]
    results = mphi.run(beam | {"beam": {"span": 6000, "point_loads": [3000]}})
    end, peak = results["beam.deflection"][-1], results["beam.load"][-1] / 1e3
    curve = measured(results, {X: [0, end / 2, end, 2 * end], Y: [0, peak, peak, 0]})
    assert ratios(curve) == approx([1, 2, (0.25 + 0.5 + 0.2 * 0.9) / 0.5], rel=1e-6)


@pytest.mark.parametrize("signs", [(1, 1), (-1, 1), (1, -1), (-1, -1)])
def test_either_sign(results, test, signs):
    curve = measured(results, {X: signs[0] * test[0], Y: signs[1] * test[1]})
    assert ratios(curve) == RATIOS
    assert curve["beam.load"] == approx(1e3 * test[1])


def test_repeats_loops_gaps_and_the_last_unloading_change_nothing(results, test):
    rows = []
    for i, (x, y) in enumerate(zip(*test, strict=True)):
        rows += [(x, y), (x, y), (x, None)]
        if i % 20 == 19:
            rows += [(0.6 * x, 0), (0.9 * x, 0.6 * y)]
    rows.append((0.8 * test[0][-1], 0))
    assert (
        ratios(measured(results, dict(zip((X, Y), zip(*rows, strict=True), strict=True)))) == RATIOS
    )


def test_a_digitiser_may_run_backward_or_start_late(results, test):
    assert ratios(measured(results, {X: test[0][::-1], Y: test[1][::-1]})) == RATIOS
    late = results.with_measured({X: test[0][3:], Y: test[1][3:]})
    assert ratios(late["measured.test"]) == approx([1.1, 0.55, 2.2], rel=1e-5)
    assert late["warnings"] == results["warnings"]


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ("moment_curvature.curvature", "moment_curvature.moment"),
        ("beam.probes.quarter.deflection", "beam.load"),
        ("beam.deflection", "beam.tendons.main.stress"),
        ("beam.load", "beam.tendons.main.stress"),
        ("beam.top_strain", "beam.load"),
    ],
)
def test_other_pairs_in_either_order(results, x, y):
    curve = measured(results, {y: 1.1 * results[y], x: 2 * results[x]})
    assert (curve["x"], curve["y"], ratios(curve)) == (x, y, RATIOS)


def test_a_loggers_file(program, test, results):
    stress = 0.9 * results["beam.tendons.main.stress"]
    rows = [["Logger 7"], ["time", "load", "tendons.main.stress", "Deflection"]]
    rows += [
        ["s", "kN", "MPa", "(cm)"],
        *zip(range(999), test[1], stress, test[0] / 10, strict=False),
    ]
    write("run.1.csv", [*rows, ["Max", 9999, 9999, 9999]])
    settings = ["--set=beam.probes.quarter=2250", "--measured=run.1.csv", "--report=r.html"]
    found = json.loads(program("run", BEAM, *settings, "--json"))
    curve = found["measured"]["run_1"]
    assert ratios(curve) == RATIOS
    assert curve["pairs"]["1"]["peak_ratio"] == approx(0.9)
    assert 'measured.run_1: these columns are ignored: "time"' in found["warnings"]
    assert mphi.load("unbonded-beam.h5").report() == Path("r.html").read_text("utf-8")
    assert "run_1, measured" in Path("r.html").read_text("utf-8")


def test_a_table_of_results_reads_back(results):
    results.save_table("own.xlsx")
    curve = results.with_measured("own.xlsx", sheet="beam")["measured.own"]
    assert ratios(curve) == approx([1, 1, 1])


def test_each_specimen_is_a_curve(results, test):
    rows = [
        (name, x, k * y) for name, k in [("A", 1), ("B", 0.5)] for x, y in zip(*test, strict=True)
    ]
    found = results.with_measured(write("two.csv", [("specimen", X, Y), *rows]))["measured"]
    assert {name: each["peak_ratio"] for name, each in found.items()} == approx(
        {"two-A": 1.1, "two-B": 0.55}
    )


def test_doubtful_units_and_starts_are_warned_of(results, test):
    def warnings(columns):
        return " ".join(results.with_measured(columns)["warnings"])

    assert "check the headers' units" in warnings({X: test[0], "beam.load [N]": test[1]})
    assert "bare numbers are in N-mm" in warnings({X: test[0], "beam.load": test[1] * 1e3})
    gain = results["beam.tendons.main.stress"] - 1050
    assert "calculation at 1050 MPa" in warnings({X: test[0], "beam.tendons.main.stress": gain})


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([("d", "P"), (1, 2)], "head two columns"),
        (
            [(X, "beam.lode [kN]"), (1, 2)],
            ":1: beam.lode [kN]: the results have no such curve; the nearest is beam.load",
        ),
        ([(X, "beam.load [mm]"), (1, 2)], "a force"),
        ([(X, Y), ("mm", "tf"), (1, 2)], "contradicts"),
        ([(X, Y), (0, 0), (1, "over")], ":3: beam.load [kN]"),
        ([(X, Y), (0, 0), (1,)], ":3: the row is 1 cell short"),
        ([(X, Y), (0, 5), (1, 5)], "two different readings"),
        ([(X, Y)], "no readings"),
    ],
)
def test_a_bad_file_loses_nothing(rows, cause):
    Path("unbonded-beam.h5").write_text("earlier")
    run = attempt("run", BEAM, "--measured", write("bad.csv", rows))
    assert (run.returncode, cause in run.stderr) == (2, True), run.stderr
    assert Path("unbonded-beam.h5").read_text() == "earlier"


def test_compare_takes_models_and_results(program, test):
    program("run", BEAM, "--set=tendons.main.fpe=900", "-o", "<i>low.h5")
    write("test.csv", [(X, Y), *zip(*test, strict=True)])
    text = program("compare", BEAM, "<i>low.h5", "--measured=test.csv", "--report=both.html")
    rows = {line.split("  ")[0]: line.split()[-2:] for line in text.splitlines() if line}
    peaks = [
        each["beam.events.peak.load"] / 1e3 for each in (mphi.run(BEAM), mphi.load("<i>low.h5"))
    ]
    assert [float(cell) for cell in rows["peak: load"]] == approx(peaks, rel=5e-4)
    assert rows["tendons.main.fpe"] == ["1050", "900"]
    assert "materials.concrete.fc" not in rows
    page = Path("both.html").read_text("utf-8")
    assert "&lt;i&gt;low" in page and "<i>low" not in page and "test, measured" in page


def test_compare_refuses_a_batch(program):
    program("batch", EXAMPLES / "prc-beam.toml", EXAMPLES / "prc-beam-cases.csv")
    run = attempt("compare", BEAM, "prc-beam-cases.h5")
    assert (run.returncode, "holds a batch" in run.stderr) == (2, True)
