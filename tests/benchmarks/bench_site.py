"""The size of the site, the speed of its explorers, and the cost of opening a lecture."""

import statistics
import tempfile
from pathlib import Path

from geolib.publish._build import build_site
from geolib.publish._sources import Sources
from tests.benchmarks.harness import Figure
from tests.browser import chromium, open_page, watched_page

PLAIN_PAGE = "commands.html"
# Reading a pixel makes the canvas finish its drawing.
DRAW_TIMES = """root => [...root.querySelectorAll("input[type=range]")].flatMap(slider =>
    Array.from({length: Number(slider.max) + 1}, (_, stop) => {
        const start = performance.now();
        slider.value = stop;
        slider.dispatchEvent(new Event("input", {bubbles: true}));
        root.querySelectorAll("canvas").forEach(canvas => canvas.getContext("2d").getImageData(0, 0, 1, 1));
        return performance.now() - start;
    }))"""


def measure():
    sources = Sources.locate()
    with tempfile.TemporaryDirectory() as folder:
        site = Path(folder)
        build_site(sources, site, cache=sources.cache, report=print)
        size = sum(path.stat().st_size for path in site.rglob("*") if path.is_file())
        draws, sizes = explorer_costs(site)
        opening = opening_costs(site)
    yield Figure("Size of the site", size / 1e6, "All its files.", at_most=40, unit="MB")
    yield Figure("Largest explorer", max(sizes) / 1e6, "Its markup, states and still.", at_most=1, unit="MB")
    yield Figure(
        "A slider move on the site",
        max(draws) / (1000 / 60),
        f"Median over all stops of each slider, for the slowest of the {len(draws)} explorers, in headless "
        "Chromium without a graphics card. A frame is 1/60 s.",
        at_most=1,
        unit="frame",
    )
    plain = opening.pop(PLAIN_PAGE)
    costliest = max(opening, key=opening.get)
    yield Figure(
        "Opening a lecture, over a page with no mathematics",
        opening[costliest] / plain,
        f"Chromium's main-thread time until the page is at rest, at 1360 × 900 with an empty cache; medians "
        f"of five. The costliest lecture, chapter {int(Path(costliest).name[:2])}, took "
        f"{1000 * opening[costliest]:.0f} ms, and the page of commands {1000 * plain:.0f} ms.",
        at_most=2,
    )


def opening_costs(site):
    lectures = [path.name.replace("_paper.", ".") for path in sorted(site.glob("notebooks/*_paper.html"))]
    times = {name: [] for name in [PLAIN_PAGE, *(f"notebooks/{lecture}" for lecture in lectures)]}
    with chromium() as browser:
        for _ in range(5):
            for name, taken in times.items():
                taken.append(main_thread_time(browser, (site / name).as_uri()))
    return {name: statistics.median(taken) for name, taken in times.items()}


def main_thread_time(browser, address):
    with watched_page(browser, viewport={"width": 1360, "height": 900}) as page:
        session = page.context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})
        page.goto(address)
        page.wait_for_timeout(1000)
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")


def explorer_costs(site):
    draws, sizes = [], []
    with chromium() as browser, watched_page(browser) as page:
        for path in sorted(site.glob("notebooks/*.html")):
            open_page(page, path.as_uri())
            for root in page.locator(".geolib-explorer").all():
                files = [root.locator("img").get_attribute("src"), root.get_attribute("data-states")]
                stored = sum((path.parent / name).stat().st_size for name in files)
                sizes.append(root.evaluate("root => root.outerHTML.length") + stored)
                draws.append(statistics.median(root.evaluate(DRAW_TIMES)))
    return draws, sizes
