"""Opens the HTML report in Chromium, with markup in a schema's file name, in the report's path and
in a library's message, and checks that all of it is shown as text. It needs Debian's chromium."""

import os
import shlex
import subprocess
import sys
import tempfile
from html.parser import HTMLParser
from pathlib import Path

from common import Tally, sszdiff

MARKUP = "<img src=x onerror=alert(1)><b id=injected>"
# The example adapter, over a library that refuses everything with markup for a reason.
HOSTILE = f"""
import sys
sys.path.insert(0, {str(Path(__file__).parents[1] / "examples/own-adapter")!r})
import adapter
def refuse(data): raise ValueError({MARKUP!r})
adapter.library_type = lambda tree: type("Refusing", (), dict(decode_bytes=refuse))
adapter.version = lambda package: "1"
adapter.main()
"""


class Page(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.tags: list[tuple[str, dict[str, str | None]]] = []
        self.text = ""
        self.feed(source)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data: str) -> None:
        self.text += data


def main() -> None:
    tally = Tally()
    with tempfile.TemporaryDirectory() as name:
        schema, report, page = Path(name, f"{MARKUP}.py"), Path(name, MARKUP), Path(name, "page.html")
        schema.write_text("class Own(Container):\n    flag: Boolean\n")
        Path(name, "hostile.py").write_text(HOSTILE)
        child = "cmd:" + shlex.join([sys.executable, "-B", f"{name}/hostile.py"])
        sszdiff("run", "--schema", schema, "--codecs", child, "--iterations", "200", "--report-dir", report)
        sszdiff("run", "--types", "shape.*", "--iterations", "5000", "--report-dir", report)
        sszdiff("report", report, "--format", "html", "--out", page)
        flags = "--headless --disable-gpu --no-first-run --disable-background-networking"
        flags += " --disable-component-update --disable-sync --disable-quic"
        browser = [
            "chromium",
            *flags.split(),
            f"--user-data-dir={name}/profile",
            *["--no-sandbox"] * (os.geteuid() == 0),
        ]
        shown = Page(
            subprocess.run([*browser, "--dump-dom", page.as_uri()], capture_output=True, text=True, check=True).stdout
        )
    injected = [tag for tag, attrs in shown.tags if tag in ("img", "script") or attrs.get("id") == "injected"]
    tally.compare("injected elements", injected, [])
    tally.compare(
        "the message and the path as text",
        (f"rejected: {MARKUP}" in shown.text, f"{MARKUP}/issues" in shown.text),
        (True, True),
    )
    classes = {word for _, attrs in shown.tags for word in (attrs.get("class") or "").split()}
    tally.compare("the grid and the marks", {"agrees", "diverges", "unsupported", "offending"} - classes, set())
    tally.finish("report")


if __name__ == "__main__":
    main()
