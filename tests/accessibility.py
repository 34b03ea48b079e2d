"""What axe finds against the WCAG on a page."""

from axe_playwright_python.base import AXE_SCRIPT

WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]
# Contrast costs axe most of its time, and a page repeats a few dozen looks thousands of times. A look is
# what the ratio depends on: the type, and every layer of paint behind it. Axe gets the longest text of each.
_MARK_EACH_LOOK = """() => {
    const layers = new Map([[null, ""]]), longest = new Map();
    const behind = element => {
        if (!layers.has(element)) {
            const s = getComputedStyle(element);
            const paint = [s.backgroundColor, s.backgroundImage, s.opacity, s.filter, s.mixBlendMode].join();
            const own = [paint, s.position, s.overflow, s.clip, element.ariaHidden, element.ariaDisabled];
            const outer = behind(element.parentElement), translucent = paint.includes("0.");
            layers.set(element, outer.endsWith(own.join()) && !translucent ? outer : outer + own.join());
        }
        return layers.get(element);
    };
    for (const element of document.body.querySelectorAll("*")) {
        element.removeAttribute("data-look");
        const text = [...element.childNodes].map(node => node.nodeType === Node.TEXT_NODE ? node.data : "");
        const isField = element.matches("input, select, textarea");
        const letters = text.join("").replace(/[^\\p{L}\\p{N}]/gu, "").length + isField;
        if (!letters || !element.checkVisibility({visibilityProperty: true})) continue;
        const s = getComputedStyle(element);
        const look = [element.tagName, s.color, s.fontSize, s.fontWeight, s.textShadow] + behind(element);
        if (letters > (longest.get(look)?.letters ?? 0)) longest.set(look, {element, letters});
    }
    longest.forEach(({element}) => element.setAttribute("data-look", ""));
    axe.configure({rules: [{id: "color-contrast", selector: "[data-look]"}]});
}"""
_BLANK_REPEATS = """() => {
    const seen = new Set();
    const repeats = [...document.querySelectorAll("mjx-container")].filter(formula => {
        const known = seen.size;
        for (const part of formula.querySelectorAll("*")) seen.add(part.tagName + part.getAttributeNames());
        return seen.size === known;
    });
    repeats.map(formula => formula.firstChild.getBoundingClientRect()).forEach(({width, height}, at) => {
        const box = `display: inline-block; width: ${width}px; height: ${height}px`;
        repeats[at].innerHTML = `<span role="img" aria-label="Formula" style="${box}"></span>`;
    });
}"""
_RUN = """async runOnly => {
    const {violations} = await axe.run({runOnly, resultTypes: ["violations"], preload: false});
    return violations.map(fault => [fault.id, fault.nodes[0].html.slice(0, 200)]);
}"""


def blank_repeated_formulas(page):
    """Formulas are most of a page's elements. Those with no new kind of markup become boxes of their size."""
    page.evaluate(_BLANK_REPEATS)


def accessibility_faults(page, rules=WCAG_AA):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    page.evaluate(_MARK_EACH_LOOK)
    return page.evaluate(_RUN, rules)
