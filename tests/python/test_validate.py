import math
import statistics

import pandas as pd
import pytest
from pytest import approx
from support import strength

import mphi

pytestmark = pytest.mark.filterwarnings("ignore::mphi.ModelWarning")


def test_pandas_derives_and_filters(beam):
    tests = pd.DataFrame({"Specimen": list("ABCD"), "P": [300, 310, 100, None], "a": 2.0})
    tests["measured.ultimate.moment [kN*m]"] = tests.P * tests.a / 2
    with pytest.warns(mphi.ModelWarning, match='notes.*"Specimen", "P", "a"'):
        found = mphi.validate(beam, tests[tests.Specimen != "C"])
    ratios = [300e6 / strength(), 310e6 / strength()]
    [row] = found.statistics().to_dict("records")
    assert (row["count"], row["left_out"]) == (2, 1)
    assert row["cov"] == approx(statistics.stdev(ratios) / statistics.mean(ratios))
    assert list(found.to_frame().ratio) == approx(ratios)
    assert list(found.to_frame()["note: Specimen"]) == ["A", "B"]


@pytest.fixture
def web(beam):
    stirrups = {"area": 140, "spacing": 100, "fy": 345}
    return beam | {"shear": {"shear_span": 1500, "stirrups": stirrups, "code_limits": False}}


def test_one_column_against_several_methods(web):
    tests = {"materials.concrete.fc": [30, 40, 90]}
    shears = [1000, 1200, 1500]
    every = mphi.validate(web, tests | {"measured.checks.*.capacity [kN]": shears}).comparisons
    checks = mphi.run(web)["checks"]
    methods = [name for name in checks if checks[name].units("capacity") == "N"]
    assert len(methods) > 2
    assert [each["result"] for each in every] == [f"checks.{name}.capacity" for name in methods]
    header = "measured.checks.jsce-web-crushing.capacity | checks.ec2.capacity [kN]"
    jsce, other = mphi.validate(web, tests | {header: shears}).comparisons
    assert other["result"] == "checks.ec2.capacity"
    # JSCE's 1.25 sqrt(fc) bw d holds up to 50 MPa.
    ratios = [
        1e3 * shear / (1.25 * math.sqrt(fc) * 300 * 540)
        for shear, fc in zip(shears, [30, 40, 90], strict=True)
    ]
    assert jsce["mean"] == approx(statistics.mean(ratios))
    assert (jsce["in_range"]["count"], jsce["in_range"]["mean"]) == (2, approx(sum(ratios[:2]) / 2))


def test_a_misspelt_method_among_several_is_refused(web):
    with pytest.raises(mphi.InputError, match=r"checks\.ec3\.capacity"):
        mphi.validate(web, {"measured.checks.ec2.capacity | checks.ec3.capacity [kN]": [500]})


def test_statistics_come_first_and_what_is_left_out_is_counted(beam):
    tests = {
        "name": ["sound", "zero", "blank", "faulty"],
        "materials.concrete.fc": [30, 30, 30, -1],
        "measured.ultimate.moment [kN*m]": [300, 0, None, 300],
    }
    with pytest.warns(mphi.ModelWarning, match="leave specimens out"):
        found = mphi.validate(beam | {"display": {"force": "tf"}}, tests)
    assert str(found).startswith("measured / calculated")
    assert "1 of 4 compared; 1 empty, 1 invalid-input, 1 not-measured" in str(found)
    assert "sound" not in str(found)
    assert f"{300 / 9.80665:.2f}" in found.summary(specimens=True)


def test_the_report_opens_with_a_plot_for_each_question():
    found = mphi.validate()
    questions = {(each["dataset"], each["question"]) for each in found.comparisons}
    opening, _ = found.report().split("Specimens of", 1)
    assert len(questions) < len(found.comparisons)
    assert opening.count("<svg") == opening.count("<table") == len(questions)
