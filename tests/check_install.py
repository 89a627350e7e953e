"""`python -m tests.check_install [URL]` tries tankrbi as a user would install it.

It installs a wheel built from this checkout, or the given git URL, into a clean environment
outside the checkout. There the demo must serve pages, styles, charts and the manual, and a PDF;
and pages in all three languages.
"""

import html
import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from urllib.parse import urljoin

import requests

from benchmarks.services import ROOT, Process, free_port, wait_for
from catalogues.extract import DOMAINS
from catalogues.files import path_of, read


def install(folder, url):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    if not url:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
    venv.create(folder / "venv")
    options = ["--python", folder / "venv", "install", "--no-compile"]
    pins = ["--constraint", ROOT / "constraints.txt"]
    subprocess.run([*pip, *options, *pins, url or next(folder.glob("*.whl"))], check=True)
    return folder / "venv/bin/tankrbi"


def check_demo(link):
    browser = requests.Session()

    def get(path):
        response = browser.get(urljoin(link, path), timeout=120)
        response.raise_for_status()
        return response

    assert "Demo depot" in browser.post(link, timeout=120).text
    tank = get("/tanks/?q=T-101").url
    page = wait_for(lambda: 'class="chart"' in (text := get(tank).text) and text, 240, pause=1)
    assets = set(re.findall(r'"(/static/[^"]+)"', page + get("/manual/").text))
    assert {"tankrbi.css", "tabler.min.css", "plotly.min.js"} <= {Path(a).name for a in assets}
    assert all(get(asset).content for asset in assets)
    assert "Gumbel" in get("/manual/methods/extremes.md").text
    assert get(urljoin(tank, "report.pdf")).content.startswith(b"%PDF")
    for language in ("it", "fr"):
        browser.headers["Accept-Language"] = language
        page = html.unescape(get(tank).text)
        for domain in DOMAINS:
            entries = read(path_of(language, domain)).values()
            translated = (e.msgstr for e in entries if len(e.msgstr) > 10 and e.msgstr != e.msgid)
            assert any(text in page for text in translated), (language, domain)
        assert b";" in get("/import/templates/floor.csv").content


def main(url=""):
    for name in ("PYTHONPATH", "DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as folder:
        command = [install(Path(folder), url), "demo", "--port", str(free_port())]
        with Process(command, cwd=folder, env={**os.environ, "TANKRBI_HOME": folder}) as demo:
            try:
                check_demo(wait_for(lambda: re.search(r"http://\S+", demo.output()), 240)[0])
            finally:
                print(demo.output())
    print("The installed demo serves its pages and makes a PDF.")


if __name__ == "__main__":
    main(*sys.argv[1:])
