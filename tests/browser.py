"""Start Chromium and JupyterLab on this machine, for the browser tests and the benchmark."""

import contextlib
import io
import json
import os
import secrets
import subprocess
import sys
import tempfile
import time
from urllib.parse import urlsplit

from PIL import Image, ImageStat
from playwright.sync_api import sync_playwright

from geolib.publish._pdf import find_chromium
from geolib.publish._sources import PublishError

NO_BROWSER = "needs Chromium or Chrome on PATH, or its path in GEOLIB_CHROMIUM"
PATIENCE_MS = 180_000


def chromium_path():
    with contextlib.suppress(PublishError):
        return find_chromium()


@contextlib.contextmanager
def chromium(path=None):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path or chromium_path(), args=["--disable-gpu"])
        yield browser
        browser.close()


@contextlib.contextmanager
def chromium_with_profile():
    """A reader's ordinary window, new. The others are private, and their cache drops the largest files."""
    with tempfile.TemporaryDirectory() as profile, sync_playwright() as playwright:
        launch = playwright.chromium.launch_persistent_context
        with launch(profile, executable_path=chromium_path(), args=["--disable-gpu"]) as context:
            yield context


@contextlib.contextmanager
def watched_page(browser, **options):
    """A page whose `problems` lists script errors, missing files and outside requests, which are blocked."""
    context = browser.new_context(**{"viewport": {"width": 1400, "height": 1000}} | options)
    page = context.new_page()
    page.set_default_timeout(PATIENCE_MS)
    page.problems = []

    def block(route):
        page.problems.append(f"outside request: {route.request.url}")
        route.abort()

    context.route(lambda url: urlsplit(url).hostname not in (None, "127.0.0.1"), block)
    page.on("pageerror", lambda error: page.problems.append(f"script error: {error}"))
    page.on("console", lambda line: line.type == "error" and page.problems.append((line.text, line.location)))
    yield page
    context.close()


def open_page(page, address):
    """Open a page of the site, and wake all its formulas and explorers, which wait until they are seen."""
    page.goto(address)
    page.wait_for_function("!document.querySelector('.math') || window.geolibTypesets")
    page.evaluate("['scroll', 'beforeprint', 'afterprint'].forEach(name => dispatchEvent(new Event(name)))")
    for explorer in page.locator(".geolib-explorer").all():
        explorer.evaluate("root => root.scrollIntoView()")
        explorer.locator(".geolib-live").wait_for()
    page.evaluate("scrollTo(0, 0)")


# Sets each slider or row of buttons of an explorer to a stop.
SET_STOPS = """(root, stops) => {
    root.querySelectorAll(".geolib-slider, .geolib-choice").forEach((control, index) => {
        const inputs = control.querySelectorAll("input");
        if (inputs[0].type === "radio") inputs[stops[index]].checked = true;
        else inputs[0].value = stops[index];
    });
    root.dispatchEvent(new Event("input"));
}"""


def brightness(element):
    """The mean of an element's pixels, from 0 for black to 1 for white."""
    return ImageStat.Stat(Image.open(io.BytesIO(element.screenshot())).convert("L")).mean[0] / 255


@contextlib.contextmanager
def jupyter_lab(folder, settings):
    """Run `geolib lab folder`, and yield a function that gives the address of a notebook in it."""
    token = secrets.token_hex(8)
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"),
        # Nothing may be fetched from outside.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        "--LabApp.expose_app_in_browser=True",
    ]
    with (settings / "lab.log").open("w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "geolib.publish", "lab", folder, *options],
            env=os.environ | dict.fromkeys(homes, str(settings)),
            stdout=log,
            stderr=log,
        )
    try:
        address = _wait_for_address(server, settings)
        yield lambda name: f"{address}lab/workspaces/{secrets.token_hex(4)}/tree/{name}?token={token}"
    finally:
        server.terminate()
        server.wait()


def _wait_for_address(server, settings):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while server.poll() is None and time.monotonic() < deadline:
        for path in settings.glob("jpserver-*.json"):
            with contextlib.suppress(ValueError):
                return json.loads(path.read_text())["url"]
        time.sleep(0.2)
    raise RuntimeError(f"JupyterLab did not start:\n{(settings / 'lab.log').read_text()}")


def run_notebook(page, address, as_far_as=None):
    """Open a notebook in JupyterLab, and run all its cells, or as far as the first that holds this text."""
    page.goto(address)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.status === 'idle'")
    if as_far_as:
        scroll_to_cell(page, as_far_as)
    for command in ["run-all-above", "run-cell"] if as_far_as else ["run-all-cells"]:
        page.evaluate(f"jupyterapp.commands.execute('notebook:{command}')")


def scroll_to_cell(page, text):
    """Bring the first cell whose source holds `text` into view; JupyterLab draws only what is near."""
    page.evaluate(
        """text => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const index = notebook.widgets.findIndex(cell => cell.model.sharedModel.source.includes(text));
            notebook.activeCellIndex = index;
            return notebook.scrollToItem(index, "start");
        }""",
        text,
    )
