"""dist/mphi.html from disk, by typing, dragging and downloading. scripts/ports runs this."""

import json
import time
import tomllib

import openpyxl
import pytest
from agreement import MODELS, ROOT, disagreements, native_results
from chromium import CHROMIUM, Browser

import mphi

PAGE = ROOT / "dist" / "mphi.html"
FIRST = (ROOT / "examples" / "prc-beam.toml").read_text("utf-8")
FC = "key:materials.concrete.fc"
KEYS = {"Tab": 9, "Enter": 13, "Backspace": 8, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}
pytestmark = pytest.mark.filterwarnings("ignore::mphi.ModelWarning")


class Page(Browser):
    def __init__(self, folder):
        super().__init__(CHROMIUM, folder / "profile")
        self.downloads = folder / "downloads"
        self.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads))
        self.call("Runtime.enable")
        self.call("Log.enable")
        self.resize(1366, 700)
        self.load()

    def load(self):
        self.check_quiet()
        self.open(PAGE)
        self.wait("document.querySelector('#view h1')")

    def check_quiet(self):
        """The security policy would log any request that it stopped, a worker's too."""
        sent = {event["request"]["url"] for event in self.seen("Network.requestWillBeSent")}
        assert {url for url in sent if not url.startswith(("blob:", "data:"))} <= {PAGE.as_uri()}
        assert self.seen("Runtime.exceptionThrown") + self.seen("Log.entryAdded") == []

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)

    def wait(self, condition):
        end = time.monotonic() + 60
        while not self.value(f"!!({condition})"):
            assert time.monotonic() < end, condition
            time.sleep(0.01)

    def settle(self, state="solved"):
        self.wait(f"document.getElementById('results').dataset.state === '{state}'")

    def get(self, element, what="textContent"):
        return self.value(f"document.getElementById({json.dumps(element)}).{what}")

    def mouse(self, kind, x, y):
        self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def centre(self, selector):
        return self.value(f"""(element => {{
            element.scrollIntoView({{block: 'nearest'}});
            const box = element.getBoundingClientRect();
            return [box.x + box.width / 2, box.y + box.height / 2];
        }})(document.querySelector({json.dumps(selector)}))""")

    def click(self, selector):
        place = self.centre(selector)
        for kind in ("mousePressed", "mouseReleased"):
            self.mouse(kind, *place)

    def press(self, key):
        event = {"key": key, "windowsVirtualKeyCode": KEYS.get(key, 0)}
        text = {"Enter": "\r"}.get(key, "" if key in KEYS else key)
        self.call("Input.dispatchKeyEvent", type="keyDown", text=text, **event)
        self.call("Input.dispatchKeyEvent", type="keyUp", **event)

    def type_over(self, element, text):
        self.click(f"[id='{element}']")
        self.get(element, "select()")
        for letter in text:
            self.press(letter)

    def paste_model(self, text):
        self.click("#editor-tab")
        self.click("#text")
        self.get("text", "select()")
        self.call("Input.insertText", text=text)

    def choose(self, element, value):
        self.get(element, f"value = {json.dumps(value)}")
        for kind in ("input", "change"):
            self.get(element, f"dispatchEvent(new Event('{kind}'))")

    def drop(self, path):
        data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.call("Input.dispatchDragEvent", type=kind, x=900, y=300, data=data)

    def save(self, kind):
        for earlier in self.downloads.glob("*"):
            earlier.unlink()
        self.click(f"[data-save={kind}]")
        end = time.monotonic() + 60
        while not (found := list(self.downloads.glob(f"*.{kind}"))):
            assert time.monotonic() < end
            time.sleep(0.02)
        return found[0]

    def shows_peak_of(self, model, overrides=None):
        peak = mphi.run(mphi.Model.from_toml(model), overrides)["moment_curvature.events.peak"]
        return f"{peak['moment'] / 1e6:.4g}" in self.get(
            "view", "querySelector('table').textContent"
        )


@pytest.fixture
def page(tmp_path):
    page = Page(tmp_path)
    yield page
    page.check_quiet()
    page.process.terminate()
    page.process.wait()


def test_it_opens_solved_and_is_small(page):
    assert PAGE.stat().st_size < 5e6
    assert page.get("text", "value") == FIRST
    assert page.shows_peak_of(FIRST)
    assert page.get("examples", "length") == len(MODELS) + 1


def test_every_example_agrees_with_the_program(page, tmp_path):
    found = {}
    for model in MODELS:
        page.choose("examples", model.stem)
        page.settle()
        saved = page.save("json")
        assert saved.stem == model.stem
        found[model.stem] = disagreements(
            native_results(model, tmp_path), json.loads(saved.read_bytes())
        )
    assert {name: paths[:4] for name, paths in found.items() if paths} == {}


def test_a_mistake_is_marked_and_the_last_result_stays(page):
    line = FIRST.splitlines().index("[regions.beam]") + 2
    page.paste_model(FIRST.replace("[regions.beam]\n", "[regions.beam]\noops = 1\n"))
    for _ in range(2):
        page.settle("stale")
        assert page.get("lines", "querySelector('.wrong').textContent").strip() == str(line)
        assert "regions.beam.oops: unknown key" in page.get("problems")
        assert page.get("status").startswith("Stale") and page.shows_peak_of(FIRST)
        assert page.value("document.querySelector('[data-save=html]').disabled")
        page.load()
    page.settle("stale")
    page.click("#problems button")
    page.press("Backspace")
    page.settle()
    assert page.get("problems") == ""


def test_the_form_keeps_the_comments(page):
    page.type_over(FC, "550 kgf/cm2")
    page.settle()
    text = page.save("toml").read_text("utf-8")
    assert tomllib.loads(text)["materials"]["concrete"]["fc"] == "550 kgf/cm2"
    pairs = zip(text.splitlines(), FIRST.splitlines(), strict=True)
    assert sum(new != old for new, old in pairs) == 1 and text.count("#") == FIRST.count("#")
    assert page.shows_peak_of(FIRST, {"materials.concrete.fc": "550 kgf/cm2"})
    page.click("#undo")
    assert page.get("text", "value") == FIRST


def test_a_dragged_number_moves_the_curve_beside_the_pinned_one(page):
    page.click("#pin")
    before = float(page.get(FC, "value").split()[0])
    x, y = page.centre(f"label[for='{FC}']")
    page.mouse("mousePressed", x, y)
    for pixels in (9, 18, 30):
        page.mouse("mouseMoved", x + pixels, y)
        page.settle()
        assert page.shows_peak_of(FIRST, {"materials.concrete.fc": before + pixels / 3})
    page.mouse("mouseReleased", x + 30, y)
    page.load()
    page.settle()
    assert page.shows_peak_of(FIRST) and "pinned" in page.get("view")
    assert page.shows_peak_of(FIRST, {"materials.concrete.fc": before + 10})


def test_dropped_files_and_downloads(page, tmp_path):
    folder = ROOT / "examples" / "validation"
    model = tmp_path / "試験.toml"
    model.write_bytes(("# 梁の実験\r\n" + (folder / "fernandez.toml").read_text()).encode("cp932"))
    page.drop(folder / "curves" / "fernandez.csv")
    page.wait("document.querySelector('#notes li')")  # a section has no beam.deflection
    page.drop(model)
    page.wait("document.getElementById('view').textContent.includes('fernandez, measured')")
    page.load()
    page.settle()
    assert page.get("text", "value").startswith("# 梁の実験\n")
    native = mphi.run(model).with_measured(folder / "curves" / "fernandez.csv")
    assert f"{native['measured.fernandez.energy_ratio']:.3f}" in page.get("view")
    assert "Test against calculation" in page.save("html").read_text("utf-8")
    assert page.save("csv").read_text("utf-8-sig").startswith("deflection [mm],load [kN]")
    assert openpyxl.load_workbook(page.save("xlsx")).sheetnames == ["beam", "measured.fernandez"]
    page.click("#tests button")
    page.settle()
    assert "fernandez, measured" not in page.get("view")


def test_markup_stays_text(page):
    markup = "<img src=x onerror=alert(1)><b>"
    text = FIRST.replace("bars.bottom", f'bars."{markup}"').replace("PRC T-beam", markup)
    for model, state in [(text, "solved"), (text + f'"{markup}" = 1', "stale")]:
        page.paste_model(model)
        page.settle(state)
        for tab in ("#form-tab", "#sheet-tab"):
            page.click(tab)
            page.settle(state)
            assert (
                page.value("document.querySelectorAll('img, #form b, #problems b, h1 b').length")
                == 0
            )
        assert all(markup in page.get(part) for part in ("view", "form"))
    assert markup in page.get("problems")


def test_a_long_analysis_gives_way_to_the_next_edit(page):
    slow = FIRST.replace("[section]", "[section]\nlayers = 20000")
    page.paste_model(slow.replace("points = 100", "points = 100000"))
    page.settle("slow")
    page.paste_model(FIRST.replace("PRC T-beam", "Second"))
    page.settle()
    assert page.get("view", "querySelector('h1').textContent") == "Second"


def test_the_keyboard_alone(page):
    def tab_to(element):
        for _ in range(60):
            page.press("Tab")
            if page.value("document.activeElement.id") == element:
                return
        pytest.fail(f"Tab never reaches {element}")

    before = float(page.get(FC, "value").split()[0])
    tab_to(FC)
    page.press("ArrowUp")
    page.settle()
    assert page.shows_peak_of(FIRST, {"materials.concrete.fc": before + 1})
    tab_to("overview-tab")
    page.press("ArrowRight")
    page.settle()
    assert "Assumptions" in page.get("view")
    tab_to("pin")
    page.press("Enter")
    page.settle()
    assert "pinned" in page.get("view")


@pytest.mark.parametrize("size", [(1366, 700), (1024, 700), (768, 1000)])
def test_it_fits_the_screen(page, size):
    page.resize(*size)
    for part in ("html", "#form", "#view"):
        assert page.value(
            f"(e => e.scrollWidth <= e.clientWidth)(document.querySelector('{part}'))"
        )
    assert page.value("document.documentElement.scrollHeight") <= size[1]
