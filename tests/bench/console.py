"""How soon the console shows its views: the suite, as in suites.py, and its table."""

import contextlib
import random

from harness import vane
from tables import middle, table

PICTURE = 500
# Notes the time from the start of navigation to the frame after the one that first has
# enough elements, so the figure includes loading the page and painting it.
STOPWATCH = """
new MutationObserver((_, observer) => {
  if (document.querySelectorAll('%s').length < %d) return;
  observer.disconnect();
  requestAnimationFrame(() => requestAnimationFrame(() => window.shownAt = performance.now()));
}).observe(document, {childList: true, subtree: true});
"""


def follows(edges):
    """Random follows, and a hub whose 499 neighbours have about 1,000 edges among them."""
    pick = random.Random(1).randrange
    people = max(edges // 20, PICTURE)
    pairs = [(pick(people), pick(people)) for _ in range(edges)]
    pairs += [(pick(PICTURE - 1), pick(PICTURE - 1)) for _ in range(1000)]
    pairs += [("hub", i) for i in range(PICTURE - 1)]
    return "source,target,time,weight\n" + "".join(
        f"u{u},u{v},{1714554000 + i},{1 + pick(99)}\n" for i, (u, v) in enumerate(pairs))


def show(edges, selector, count, view, **settings):
    """Opens an address in a new browser, which has nothing cached."""
    from browser import Browser
    from gateways import Gateway
    with vane() as server, contextlib.closing(Gateway(server.address)) as gateway:
        server.vane("graph", "create", "follows", "--directed", "--ids=text", "--times",
                    "--weights")
        server.vane("--graph=follows", "load", "-", stdin=follows(edges))
        with contextlib.closing(Browser()) as browser:
            browser.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument",
                                           {"source": STOPWATCH % (selector, count)})
            browser.open(gateway, view, **settings)
            return {"seconds": browser.until(lambda: browser.run("return window.shownAt")) / 1000}


def console(bench):
    edges = bench.scaled(1_000_000)
    yield "first view", {"vane": lambda: show(edges, ".figures dd", 8, "graphs")}
    yield f"a picture of {PICTURE} vertices", {"vane": lambda: show(
        edges, ".vertex", PICTURE, "explore", graph="follows", id="uhub", limit=PICTURE)}


def tables(results):
    return {"console": table(["the console", "seconds from opening its address"], [
        [case, f"{middle(rounds, 'vane'):.2f}"]
        for case, rounds in results.get("console", {}).items()])}


SUITES = [console]
