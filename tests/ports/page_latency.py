"""Times dist/mphi.html from a key's press to the repainted result. It needs scripts/package page.

PYTHONPATH=build/python:tests/python build/venv/bin/python tests/ports/page_latency.py
"""

import statistics
import tempfile
from pathlib import Path

from test_page import FC, Page

EDITS = 20
WATCH = """
document.addEventListener('keydown', event => { window.pressed = event.timeStamp; }, true);
new MutationObserver(() => {
  if (document.getElementById('results').dataset.state !== 'solved') return;
  requestAnimationFrame(() => setTimeout(() => { window.took = performance.now() - pressed; }));
}).observe(document.getElementById('results'), {attributeFilter: ['data-state']}); 0"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page = Page(Path(folder))
        page.value(WATCH)
        for example in ("prc-beam", "interaction", "unbonded-beam", "two-span-slab"):
            page.choose("examples", example)
            page.settle()
            page.click(f"[id='{FC}']")
            times = []
            for key in ["ArrowUp", "ArrowDown"] * (EDITS // 2):
                page.value("window.took = 0")
                page.press(key)
                page.wait("window.took")
                times.append(page.value("window.took"))
            print(f"{example}: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms")
        page.process.terminate()
        page.process.wait()
