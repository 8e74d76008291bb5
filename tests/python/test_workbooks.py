"""Workbooks in and out, with openpyxl as the other party."""

import csv
import datetime
import json
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from pytest import approx
from support import EXAMPLES, attempt, strength

import mphi

FC = "materials.concrete.fc"
MEASURED = "measured.ultimate.moment"
pytestmark = pytest.mark.filterwarnings("ignore::mphi.ModelWarning")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save("tests.xlsx")
    return "tests.xlsx"


def rewritten(path, part, change):
    with zipfile.ZipFile(path) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in (parts | {part: changed}).items():
            new.writestr(name, content)
    return path


SHEET = "xl/worksheets/sheet1.xml"


def test_a_laboratorys_sheet(beam):
    book = workbook(
        Cover=[["Notes"], ["Tested in March"]],
        Beams=[
            ["Notes on series B"],
            [],
            [None, "name", FC, "materials.rebar.fy", MEASURED, "Remarks", None, "Cast"],
            [None, None, "MPa", "MPa", "kN·m"],
            [None, "Series B"],
            [None, "B1", 31.125, 400, 300, "two\nlines", None, datetime.date(2024, 3, 1)],
            [None, "B2", None, 300, 240],
            [None, "B3", None, None, "n/a"],
            [None, "Mean", None, None, 270],
        ],
    )
    for cells in ["A1:F1", "B3:B4", "B5:E5", "C6:C7", "F3:G3", "F6:G6"]:
        book["Beams"].merge_cells(cells)
    [found] = mphi.validate(beam, saved(book)).comparisons
    assert [each["ratio"] for each in found["specimens"]] == approx(
        [300e6 / strength(31.125), 240e6 / strength(31.125, 300)]
    )
    notes = found["specimens"][0]["notes"]
    assert notes == {"note: Remarks": "two lines", "note: Cast": "2024-03-01"}
    assert (found["dataset"], found["left_out_counts"]) == ("tests", {"empty": 1})
    assert [row["line"] for row in found["left_out"]] == [9]


def test_a_sheet_is_chosen_and_never_guessed(beam):
    path = saved(workbook(A=[["name", FC], ["a", 30]], B=[["name", FC], ["b", 40]]))
    assert mphi.batch(beam, path, sheet="b")["ultimate.moment"] == approx([strength(40)])
    for sheet, cause in [(None, "several sheets"), ("C", 'no sheet "C"')]:
        with pytest.raises(mphi.InputError, match=f'{cause}.*"A", "B"'):
            mphi.batch(beam, path, sheet=sheet)


def test_a_percentage_keeps_its_size_under_any_header(beam):
    rows = [["materials.concrete.eps_cu [%]"], [0.003], [0.3]]
    book = workbook(A=rows)
    book["A"]["A2"].number_format = "0.00%"
    assert mphi.batch(beam, saved(book))["ultimate.top_strain"] == approx([-0.003, -0.003])


def test_a_formula_gives_its_saved_value_or_fails_its_row(beam):
    path = saved(workbook(A=[[FC, "Ratio"], ["=20*2"], ["=15*2"], ["#DIV/0!"], [30, "#REF!"]]))
    rewritten(path, SHEET, lambda xml: xml.replace(b"<f>20*2</f><v />", b"<f>20*2</f><v>40</v>"))
    study = mphi.batch(beam, path)
    assert study["ultimate.moment"][study.ok] == approx([strength(40), strength(30)])
    assert "cell A3 holds a formula with no saved value" in study["message"][1]
    assert "cell A4 holds the error #DIV/0!" in study["message"][2]


def test_shared_texts_lose_their_readings_and_a_placeholder_is_no_value(beam):
    with xlsxwriter.Workbook("tests.xlsx") as book:  # it saves 0 for a formula
        sheet = book.add_worksheet()
        for i, row in enumerate([["name", "bars.bottom.count"], ["梁", 3], ["柱", "=1+2"]]):
            sheet.write_row(i, 0, row)
    reading = '<rPh sb="0" eb="1"><t>ハリ</t></rPh></si>'.encode()
    rewritten("tests.xlsx", "xl/sharedStrings.xml", lambda xml: xml.replace(b"</si>", reading))
    study = mphi.batch(beam, "tests.xlsx")
    assert list(study["name"]) == ["梁", "柱"]
    assert study["ultimate.moment"][0] == approx(strength())
    assert "cell B3 holds a formula with no saved value" in study["message"][1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: xml[:-40], r"tests.xlsx\[A\].*sheet1.xml"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "DTD"),
        (lambda xml: xml.replace(b'r="A2"', b'r="A0"'), '"A0" is not'),
        (lambda xml: xml + b" " * (257 << 20), "unpacks to more than"),
        (
            lambda xml: xml.replace(b"</sheetData>", b'</sheetData><mergeCell ref="A2:XFD9999"/>'),
            "at cell .* passes the limit",
        ),
    ],
)
def test_a_damaged_or_swollen_sheet_is_refused(beam, change, cause):
    path = rewritten(saved(workbook(A=[[FC], [30]])), SHEET, change)
    with pytest.raises(mphi.InputError, match=cause):
        mphi.batch(beam, path)


def test_other_formats_are_named(beam):
    Path("old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    with zipfile.ZipFile("open.ods", "w") as other:
        other.writestr("content.xml", "<a/>")
    Path("cut.xlsx").write_bytes(Path(saved(workbook(A=[[FC], [30]]))).read_bytes()[:900])
    for path, cause in [("old.xls", "old .xls"), ("open.ods", "no .xlsx"), ("cut.xlsx", "cannot")]:
        with pytest.raises(mphi.InputError, match=cause):
            mphi.batch(beam, path)


@pytest.mark.parametrize(
    "header", ["Remarks", "No.", "Ref. no", "Beam", "Beam ID", "a/d", "Pmax (kN)", "備考", "status"]
)
def test_a_stray_column_is_a_note(beam, header):
    with pytest.warns(mphi.ModelWarning, match="Carried as notes") as warned:
        study = mphi.batch(beam, {header: ["x"], FC: [40]})
    assert len(warned) == 1
    assert list(study[f"note: {header}"]) == ["x"]
    assert study["ultimate.moment"] == approx([strength(40)])


@pytest.mark.parametrize(
    "header",
    [
        *["fc", "Fc (MPa)", "f'c", "shear span", "concrete.fc", "material.concrete.fc"],
        *["materials.concrete.fcc", "materials_concrete_fc", "mesured.ultimate.moment", "Measured"],
    ],
)
def test_a_column_that_looks_like_a_key_is_an_error(beam, header):
    with pytest.raises(mphi.InputError):
        mphi.batch(beam, {header: [40], "materials.rebar.fy": [400]})


def test_curves_reach_a_workbook_with_a_chart(program):
    model = EXAMPLES / "unbonded-beam.toml"
    settings = [
        "--set=display.force=tf",
        "--set=ultimate.direction=sagging",
        "--set=title==1+1 <b>",
    ]
    results = json.loads(program("run", model, *settings, "--json", "--table", "out.xlsx"))
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == ["beam", "ultimate"]
    columns = {column[0]: column[1:] for column in book["beam"].iter_cols(values_only=True)}
    assert columns["load [tf]"] == approx(np.array(results["beam"]["load"]) / 9806.65)
    rows = {row[0]: row[1:] for row in book["ultimate"].iter_rows(values_only=True)}
    assert rows["moment"] == (approx(results["ultimate"]["moment"] / 9806.65e3), "tf*m")
    chart = book["beam"]._charts[0]
    assert chart.series[0].yVal.numRef.f == f"'beam'!$B$2:$B${len(columns['load [tf]']) + 1}"
    assert chart.title.tx.rich.p[0].r[0].t == "=1+1 <b>"


def test_curves_reach_csv_side_by_side(program):
    model = EXAMPLES / "bonded-beam.toml"
    printed = program("run", model, "--set=moment_curvature.points=20", "--json", "--table=o.csv")
    results = json.loads(printed)
    rows = list(csv.DictReader(Path("o.csv").read_text("utf-8-sig").splitlines()))
    for header, values, scale in [
        ("load [kN]", results["beam"]["load"], 1e3),
        ("moment_curvature.curvature [1/m]", results["moment_curvature"]["curvature"], 1e-3),
    ]:
        assert [float(row[header]) * scale for row in rows if row[header]] == approx(values)


def test_users_text_stays_text(beam):
    names = ["=1+1", "@SUM(A1)", "_x0041_ <&>"]
    found = mphi.validate(beam, {"name": names, f"{MEASURED} [kN*m]": [300, 310, 320]})
    found.save_table("v.xlsx")
    found.save_table("v.csv")
    cells = openpyxl.load_workbook("v.xlsx")["specimens"]["C"][1:]
    assert [cell.data_type for cell in cells] == ["s"] * 3
    assert [openpyxl.utils.escape.unescape(cell.value) for cell in cells] == names
    rows = list(csv.DictReader(Path("v.csv").read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == ["'=1+1", "'@SUM(A1)", names[2]]
    assert float(rows[0]["calculated"]) == approx(strength() / 1e6)


def test_a_table_never_replaces_an_input_or_another_output(beam):
    Path("beam.toml").write_text(mphi.Model(beam).to_toml())
    path = saved(workbook(A=[["name", f"{MEASURED} [kN*m]"], ["a", 300]]))
    before = Path(path).read_bytes()
    assert attempt("validate", "beam.toml", path, "--table", path).returncode == 2
    assert attempt("run", "beam.toml", "--table", "x", "--report", "x").returncode == 2
    assert attempt("run", "beam.toml", "--report", path, "--table", "no/x.csv").returncode == 1
    assert Path(path).read_bytes() == before
    assert sorted(each.name for each in Path().iterdir()) == ["beam.toml", path]
