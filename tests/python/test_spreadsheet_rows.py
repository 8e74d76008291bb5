"""Tables as databases and spreadsheets hold them, in validate, batch and Python."""

import csv
import io
import json
import subprocess
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from support import attempt, strength

import mphi

FC = "materials.concrete.fc"
MOMENT = "measured.ultimate.moment"
HEADER = f"name,{FC},{MOMENT} [kN*m]\n"
TESTS = "A,30,300\nB,40,330\n"
STRENGTHS = pytest.approx([strength(30), strength(40)])
MEAN = pytest.approx((300e6 / strength(30) + 330e6 / strength(40)) / 2)


@pytest.fixture(autouse=True)
def model_file(scratch_folder, beam):
    Path("beam.toml").write_text(mphi.Model(beam).to_toml())


def command(name: str, table: str, *flags: str) -> subprocess.CompletedProcess[str]:
    Path("t.csv").write_text(table, encoding="utf-8")
    return attempt(name, "beam.toml", "t.csv", *flags)


def compared(table: str, status: int = 0) -> dict:
    done = command("validate", table, "--json")
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)["comparisons"][0]


def statuses(comparison: dict) -> list[str]:
    return [specimen["status"] for specimen in comparison["specimens"]]


def studied(table: str) -> tuple[mphi.BatchResults, str]:
    """The results and messages of the program, which Python matches however the rows are shared."""
    done = command("batch", table)
    assert done.returncode == 0, done.stderr
    results = mphi.load("t.h5")
    with warnings.catch_warnings(action="ignore"), ThreadPoolExecutor(1) as executor:
        assert mphi.batch("beam.toml", "t.csv") == results
        assert mphi.batch("beam.toml", "t.csv", executor=executor, chunk_rows=1) == results
    return results, done.stderr


@pytest.mark.parametrize("zero", ["0", "0.0", "-0", "0 kN*m", "０"])
def test_a_measured_zero_is_listed_and_left_out(zero):
    found = compared(HEADER + TESTS + f"C,30,{zero}\n")
    assert (found["count"], found["mean"]) == (2, MEAN)
    assert statuses(found) == ["ok", "ok", "not-measured"]
    assert found["specimens"][2]["ratio"] is None


def test_a_zero_excuses_a_result_that_does_not_occur():
    table = "moment_curvature.points,materials.concrete.ft,"
    table += "measured.moment_curvature.events.cracking.moment [kN*m]\n9,3,60\n9,0,0\n"
    assert statuses(compared(table)) == ["ok", "not-measured"]


def test_the_text_and_the_report_name_what_is_left_out():
    table = HEADER + TESTS + "C,30,0\nMean,35,315\nSource: the 1998 series\n"
    done = command("validate", table, "--report", "v.html")
    assert done.returncode == 0
    for text in [done.stdout, Path("v.html").read_text(encoding="utf-8")]:
        assert all(part in text for part in ["C: left out", "t.csv:5: ", "t.csv:6: "])
        assert "does not apply" not in text


def test_rows_of_statistics_are_listed_and_left_out():
    labels = """Mean|AVERAGE|Avg.|Mean value|(mean)|Median|Mean of series A|Series A mean|Stdev|
    Std. Dev.|Standard deviation|C.O.V.|CoV (%)|Total:|Grand total|Sub-total|Sum|Count|Max|Minimum|
    平均|平均値|平　均|Ａシリーズ平均|平均（全体）|標準偏差|変動係数|合計|小計|計|最大値|Ｍｅａｎ"""
    rows = "".join(f"{label.strip()},35,315\nA,30,300\n" for label in labels.split("|"))
    table = HEADER + rows + "Mean,35,315\nSD,7,21\nn,2,2\n"
    count = len(labels.split("|"))
    found = compared(table)
    assert {specimen["name"] for specimen in found["specimens"]} == {"A"}
    assert len(found["left_out"]) == count + 3 and found["left_out"][1]["line"] == 4
    results, messages = studied(table)
    assert results["name"].tolist() == ["A"] * count
    assert messages.count("is left out") == count + 3


def test_specimens_with_names_like_statistics_are_kept():
    names = ["SD", "CV", "N", "SD345", "Mean-1", "Max1", "Total_A", "Meander", "Max load", "設計"]
    found = compared(HEADER + "".join(f"{name},30,300\n" for name in names))
    assert (found["count"], found["left_out"]) == (len(names), [])
    assert compared(HEADER + TESTS + ",35,320\n")["count"] == 3
    assert compared(f"{MOMENT} [kN*m]\n300\n330\n315\n")["count"] == 3


@pytest.mark.parametrize(
    "table",
    [
        f"{FC},{MOMENT} [kN*m]\n30,300\n40,330\nMean,315\n",
        f"group,name,{FC},{MOMENT} [kN*m]\nx,A,30,300\nx,B,40,330\nMean,,35,315\n",
        f"{FC},{MOMENT} [kN*m],name\n30,300,A\n40,330,B\n35,315,Mean\n",
        HEADER + ",-,-\n" + TESTS + "---,---,---\n",
        HEADER + TESTS + ",35,315\n,7.1,21\n",
        HEADER + TESTS + ",,630\n",
        HEADER + "A,30,300\n" + HEADER + "B,40,330\n",
    ],
)
def test_other_rows_are_found_in_any_layout(table):
    found = compared(table)
    assert (len(found["specimens"]), found["mean"]) == (2, MEAN)


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        ("min,24|mean,30|max,36", 3),
        ("nominal,30|strong,40|min,24|max,45", 4),
        ("characteristic,30|design,20|mean,38|total loss,25", 4),
        ("A,30|B,40|Mean,35|Max,40|Total,70", 2),
        ("A,30|B,40|平均,35", 2),
    ],
)
def test_a_study_may_name_its_cases_mean_or_max(rows, kept):
    results, _ = studied(f"name,{FC}\n" + rows.replace("|", "\n"))
    assert results["name"].tolist() == [row.split(",")[0] for row in rows.split("|")[:kept]]


def test_a_total_far_down_a_long_table_is_left_out():
    done = command("batch", f"name,{FC}\n" + "A,30\n" * 1500 + "Total,45000\n")
    assert (done.returncode, mphi.load("t.h5")["count"]) == (0, 1500)
    assert "t.csv:1502: " in done.stderr


def test_a_frame_loses_its_units_and_means_too():
    table = f"name,{FC},{MOMENT}\n,kPa,kN*m\nA,30000,300\nB,40000,330\nMean,35000,315\n"
    with pytest.warns(mphi.ModelWarning, match='"Mean" is left out'):
        results = mphi.batch("beam.toml", pd.read_csv(io.StringIO(table)))
    assert results["ultimate.moment"] == STRENGTHS
    assert results["line"].tolist() == [2, 3]


@pytest.mark.parametrize(
    "units", [",kPa,kN*m", "-,(kPa),(kN·m)", "Units,[kN/m2],[kNm]", "単位,（ｋＰａ）,ｋＮ・ｍ"]
)
def test_a_row_under_the_header_gives_the_units(units):
    table = f"name,{FC},{MOMENT}\n{units}\nA,30000,300\nB,40000,330\n"
    found = compared(table)
    assert (len(found["specimens"]), found["mean"]) == (2, MEAN)
    assert studied(table)[0]["ultimate.moment"] == STRENGTHS


def test_a_row_of_units_must_be_readable_and_agree_with_the_header():
    assert compared(HEADER + ",-,kN·m\n" + TESTS)["mean"] == MEAN
    for units, cause in [(",MPa,tf*m", "but the header says"), ("unit,kg/cm2,", "holds a mass")]:
        done = command("validate", HEADER + units + "\n" + TESTS)
        assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr


def test_a_first_row_of_words_is_still_a_case():
    table = "name,materials.rebar.law,ultimate.direction\nm,bilinear,sagging\n"
    assert studied(table)[0]["name"].tolist() == ["m"]


@pytest.mark.parametrize("column", ["moment\n300\n330", "neutral_axis_depth\n3.2\n3.3"])
def test_a_column_that_lacks_its_unit_is_refused(column):
    done = command("validate", "measured.ultimate." + column)
    assert (done.returncode, done.stdout) == (2, "")
    assert "t.csv:1: measured.ultimate." in done.stderr and "lack its unit" in done.stderr


def test_a_far_value_is_warned_of_and_an_impossible_one_left_out():
    found = compared(HEADER + TESTS + "in tf,30,30.6\nin N*m,30,300000\n", status=2)
    assert statuses(found) == ["ok", "ok", "ok", "invalid-input"]
    assert [bool(each["warnings"]) for each in found["specimens"][:3]] == [False, False, True]
    assert statuses(compared(f"{MOMENT}\n3e8\n3e8\n300\n", status=2))[1:] == ["ok", "invalid-input"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (HEADER + "C,300\n" + TESTS, "1 cell short"),
        (f"name,{MOMENT} [kN*m],{FC}\nC,30\nA,300,30\nB,330,40\n", "1 cell short"),
        (f"name,{FC},{MOMENT} [kN*m],note\nC,300,\nA,30,300,\nB,40,330\n", "1 cell short"),
        (HEADER + "C,30,,300\n" + TESTS, "has no header"),
    ],
)
def test_a_row_out_of_line_does_not_vanish(table, cause):
    found = compared(table, status=2)
    assert statuses(found) == ["invalid-input", "ok", "ok"] and found["mean"] == MEAN
    assert cause in found["specimens"][0]["message"]


def test_a_short_row_of_a_batch_runs_with_a_warning():
    results, messages = studied(f"name,{FC},bars.bottom.area,note\nA,30,,\nB,40\n")
    assert results["ultimate.moment"] == STRENGTHS
    assert ["2 cells short" in text for text in results["warnings"]] == [False, True]
    assert "t.csv:3: the row is 2 cells short" in messages


def test_absent_steel_needs_no_size_place_or_strength():
    header = "bars.top.material,bars.top.count,bars.top.area,bars.top.depth,materials.top.law,"
    rows = ["top,0,,,bilinear,400", "top,0,0,0,bilinear,0", "top,2,0,0,bilinear,0", ",0,,,,"]
    table = f"{header}materials.top.fy,{MOMENT} [kN*m]\n" + "".join(f"{row},300\n" for row in rows)
    calculated = [specimen["calculated"] for specimen in compared(table)["specimens"]]
    assert calculated == pytest.approx([strength()] * 4)
    assert studied(table)[0]["ultimate.moment"] == pytest.approx([strength()] * 4)


SHEAR = "name,shear.shear_span,shear.stirrups.area,shear.stirrups.spacing,shear.stirrups.fy,"


@pytest.mark.parametrize("result", ["checks.placas", "shear.modes.web-crushing"])
def test_a_shear_method_that_does_not_cover_a_row_is_no_failure(result):
    header = SHEAR + f"measured.{result}.capacity [kN]\n"
    found = compared(header + "with,1500,142,200,345,700\nwithout,1500,,,,200\n")
    assert (found["count"], statuses(found)) == (1, ["ok", "not-applicable"])
    assert statuses(compared(header + "without,1500,,,,200\n")) == ["not-applicable"]


def test_stirrups_of_no_area_are_none_even_for_a_method_that_is_named(beam):
    beam["shear"] = {"methods": ["placas", "ec2"]}
    Path("beam.toml").write_text(mphi.Model(beam).to_toml())
    header = SHEAR + "measured.checks.placas.capacity [kN],measured.checks.ec2.capacity [kN]\n"
    rows = ["with,1500,142,200,345", "zeros,1500,0,0,0", "blank,1500,0,,", "none,1500,,,"]
    done = command("validate", header + "".join(f"{row},400,200\n" for row in rows), "--json")
    assert done.returncode == 0, done.stderr
    placas, ec2 = json.loads(done.stdout)["comparisons"]
    assert statuses(placas) == ["ok"] + ["not-applicable"] * 3
    # EN 1992-1-1 (6.2.a), with no partial factor.
    concrete = 0.18 * (1 + (200 / 540) ** 0.5) * (100 * 1500 / (300 * 540) * 30) ** (1 / 3)
    calculated = [specimen["calculated"] for specimen in ec2["specimens"][1:]]
    assert calculated == pytest.approx([concrete * 300 * 540] * 3)


@pytest.mark.parametrize(
    "table",
    [
        "shear.shear_span,measured.checks.placa.capacity\n1500,2e5\n",
        "shear.shear_span,measured.checks.ec2.capacty\n1500,2e5\n",
        "shear.methods,measured.checks.aci318.capacity\nec2,2e5\n",
        "name,measured.checks.ec2.capacity\nno [shear],2e5\n",
    ],
)
def test_a_method_that_is_mistyped_or_not_asked_for_is_still_a_mistake(table):
    done = command("validate", table)
    assert done.returncode == 2 and "no row gives a number" in done.stderr


def test_a_csv_of_results_has_no_row_of_statistics():
    done = command("batch", HEADER + TESTS + "Mean,35,315\n", "--csv", "/dev/stdout")
    assert [row[0] for row in csv.reader(io.StringIO(done.stdout))][1:] == ["A", "B"]
