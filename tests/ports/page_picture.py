"""Takes the manual's picture of dist/mphi.html. Run it as page_latency.py says."""

import base64
import tempfile
from pathlib import Path

from test_page import ROOT, Page

if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page = Page(Path(folder))
        page.settle()
        picture = base64.b64decode(page.call("Page.captureScreenshot")["data"])
        (ROOT / "docs" / "figures" / "page.png").write_bytes(picture)
        page.process.terminate()
        page.process.wait()
