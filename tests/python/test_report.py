"""The report as a browser lays it out."""

import base64
import itertools
import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from chromium import CHROMIUM, Browser

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("MPHI_PROGRAM", ROOT / "build" / "mphi")).resolve()
EXAMPLES = sorted((ROOT / "examples").glob("*.toml"))
PRC_BEAM = ROOT / "examples" / "prc-beam.toml"

AWKWARD_TITLE = "大梁 G1 <script>document.title = 'run'</script> & <img src=x.png>"
AWKWARD = f"""title = "{AWKWARD_TITLE}"
units = "kgf-cm"
[materials]
"普通コンクリート" = {{ law = "parabola-linear", fc = 240, ft = 20 }}
"<b>鉄筋" = {{ law = "bilinear", fy = 3500 }}
[regions]
"腹部" = {{ material = "普通コンクリート", shape = "rectangle", b = 30, h = 60 }}
slab = {{ material = "普通コンクリート", shape = "rectangle", b = 60, h = 12, offset = [45, 48] }}
[bars."{"下端主筋" * 12}"]
material = "<b>鉄筋"
size = "D25"
at = [[-9, 5], [0, 5], [9, 5]]
[moment_curvature]
angle = 20
[state]
moment = 0
"""

MEASURE = """[...document.querySelectorAll('svg')].map(svg => ({
  title: svg.querySelector('title').textContent,
  box: svg.getBoundingClientRect().toJSON(),
  texts: [...svg.querySelectorAll('text')].map(
    text => ({text: text.textContent, ...text.getBoundingClientRect().toJSON()})),
  marks: [...svg.querySelectorAll('path, circle')].map(
    mark => ({text: mark.outerHTML.slice(0, 80), ...mark.getBoundingClientRect().toJSON()})),
}))"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    browser = Browser(CHROMIUM, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.process.communicate(b'{"id": 0, "method": "Browser.close"}\0', timeout=60)


def mphi(folder, *arguments):
    return subprocess.run([PROGRAM, *arguments], cwd=folder, capture_output=True, encoding="utf-8")


def report(folder, *arguments):
    done = mphi(folder, *arguments, "--report", "report.html")
    assert done.returncode == 0, done.stderr
    return folder / "report.html"


def overlap(a, b):
    """By more than the blank that a line of text has above and below its letters."""
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
    return across > 0.5 and down > 3


def check_layout(browser, page):
    ElementTree.parse(page)
    assert browser.open(page) == [page.as_uri()]
    assert browser.value("document.scripts.length") == 0
    assert browser.value(
        "[...document.querySelectorAll('.mphi-report, .mphi-table')]"
        ".every(part => part.scrollWidth <= part.clientWidth + 1)"
    )
    pictures = browser.value(MEASURE)
    assert pictures
    for picture in pictures:
        box = picture["box"]
        assert box["width"] >= 200 and box["height"] >= 100, picture["title"]
        assert picture["marks"]
        for part in picture["texts"] + picture["marks"]:
            assert box["left"] - 1 <= part["left"] <= part["right"] <= box["right"] + 1, part
            assert box["top"] - 1 <= part["top"] <= part["bottom"] <= box["bottom"] + 1, part
        for a, b in itertools.combinations(picture["texts"], 2):
            assert not overlap(a, b), (picture["title"], a["text"], b["text"])
    return {picture["title"]: [text["text"] for text in picture["texts"]] for picture in pictures}


@pytest.mark.parametrize("model", EXAMPLES, ids=lambda path: path.stem)
def test_examples_are_laid_out(browser, tmp_path, model):
    assert "Section" in check_layout(browser, report(tmp_path, "run", model))


def test_validation_is_laid_out(browser, tmp_path):
    pictures = check_layout(browser, report(tmp_path, "validate"))
    assert all("line of equality" in texts for texts in pictures.values())


def test_every_event_is_labelled(browser, tmp_path):
    pictures = check_layout(browser, report(tmp_path, "run", PRC_BEAM))
    texts = " ".join(pictures["Moment against curvature"])
    for word in ("decompression", "cracking", "first yield", "ultimate", "bilinear", "(kN·m)"):
        assert word in texts


def test_the_users_text_stays_text(browser, tmp_path):
    (tmp_path / "梁.toml").write_text(AWKWARD, encoding="utf-8")
    pictures = check_layout(browser, report(tmp_path, "run", "梁.toml"))
    assert browser.value("document.title") == AWKWARD_TITLE
    assert browser.value("document.querySelector('h1').textContent") == AWKWARD_TITLE
    assert "腹部" in pictures["Section"]
    assert "tilted" in browser.value("document.body.innerText")


def test_a_host_page_keeps_its_style(browser, tmp_path):
    page = report(tmp_path, "run", PRC_BEAM)
    host = tmp_path / "host.html"
    host.write_text("<!DOCTYPE html><h1>a</h1><p>b</p><table><tr><td>c</table><svg></svg><div>")
    browser.open(host)
    styles = """[...document.querySelectorAll('body, body > :not(div), body > table td')]
        .map(part =>
        ['font', 'color', 'margin', 'padding', 'border', 'display', 'background', 'text-align'].map(
            name => getComputedStyle(part).getPropertyValue(name)))"""
    before = browser.value(styles)
    html = json.dumps(page.read_text(encoding="utf-8"))
    browser.value(f"(document.querySelector('div').innerHTML = {html}).length")
    assert browser.value("getComputedStyle(document.querySelector('div h1')).fontSize") == "22px"
    assert browser.value(styles) == before


def test_it_prints_on_a4(browser, tmp_path):
    browser.open(report(tmp_path, "run", PRC_BEAM))
    pdf = base64.b64decode(browser.call("Page.printToPDF", preferCSSPageSize=True)["data"])
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert 2 <= len(sizes) <= 6
    for size in sizes:
        assert [float(side) * 25.4 / 72 for side in size] == pytest.approx([210, 297], abs=1)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("run beam.toml --report beam.toml", 2),
        ("run beam.toml --report ./beam.h5", 2),
        ("run beam.toml -o new.h5 --report link.html", 2),
        ("run beam.toml --report missing/report.html", 1),
        ("run beam.toml -o missing/beam.h5 --report old.html", 1),
        ("run tests.csv --report old.html", 2),
        ("validate beam.toml tests.csv --report tests.csv", 2),
    ],
)
def test_a_refusal_changes_no_file(tmp_path, arguments, status):
    shutil.copy(PRC_BEAM, tmp_path / "beam.toml")
    (tmp_path / "tests.csv").write_text("name,measured.section.area\nA,317500\n")
    (tmp_path / "beam.h5").write_text("earlier results")
    (tmp_path / "old.html").write_text("an earlier report")
    (tmp_path / "link.html").symlink_to("new.h5")

    def files():
        return {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}

    before = files()
    assert mphi(tmp_path, *arguments.split()).returncode == status
    assert files() == before


def test_json_stays_alone_on_standard_output(tmp_path):
    done = mphi(tmp_path, "run", PRC_BEAM, "--json", "--report", "report.html")
    assert json.loads(done.stdout)["title"] in (tmp_path / "report.html").read_text("utf-8")
