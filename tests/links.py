"""Follow every link within a built site."""

import os
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit


class _Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links = set(), set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.ids |= {value for name, value in attributes if name == "id"}
        self.links |= {value for name, value in attributes if name in ("href", "src", "data-states")}


def broken_links(site):
    paths = [p for p in site.rglob("*.html") if not {"_static", "lite"} & set(p.relative_to(site).parts)]
    assert paths
    pages = {str(path): _Page(path) for path in paths}
    broken = []
    for path in paths:
        for link in map(urlsplit, sorted(pages[str(path)].links)):
            target = os.path.normpath(path.parent / unquote(link.path) if link.path else path)
            ids = pages[target].ids if target in pages else ()
            whole = os.path.exists(target) and (not link.fragment or unquote(link.fragment) in ids)
            if not link.scheme and not whole:
                broken.append(f"{path.name}: {link.geturl()}")
    return broken
