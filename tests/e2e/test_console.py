"""The console, in Chromium, on a real gateway and server."""

import contextlib
import gzip
import os
import subprocess

import pytest

from programs import ROOT, environment, tool

Keys = pytest.importorskip("selenium.webdriver.common.keys").Keys
from browser import Browser  # noqa: E402

AWKWARD = ["<img src=x onerror=alert(1)>", "</text><script>alert(1)</script>", "__proto__",
           "javascript:alert(1)", "a&id=b#c?d=%41+", "it's \"$(echo no)\" `x` \\", "\u202eevil",
           " two  spaces ", "😀" * 40, "x" * 1024]


@pytest.fixture(scope="module")
def chromium():
    tool("chromium")
    with contextlib.closing(Browser()) as browser:
        yield browser


@pytest.fixture
def page(chromium):
    chromium.resize(1280, 800)
    yield chromium
    faults = chromium.faults()
    chromium.driver.get("about:blank")
    assert faults == []


@pytest.fixture
def gateway(server, start_gateway):
    return start_gateway(server.address)


def fill(gateway, name, edges, **options):
    """Creates a directed graph of names. An edge is (u, v), or (u, v, weight, day of May)."""
    gateway.ok("PUT", f"/v1/graphs/{name}", {"directed": True, "ids": "text", **options})
    gateway.ok("POST", f"/v1/graphs/{name}/edges", {"edges": [
        {"u": u, "v": v, **({"weight": rest[0], "time": f"2024-05-{rest[1]:02}T12:00:00Z"}
                            if rest else {})} for u, v, *rest in edges]})


def names(server):
    return [graph["name"] for graph in server.json("graph", "list")["graphs"]]


def test_graphs_are_created_watched_and_dropped(page, server, gateway):
    page.open(gateway)
    page.see("This store is empty")
    page.click("New graph")
    page.type("[name=name]", "follows")
    page.type("[name=ttl]", "soon" + Keys.ENTER)
    page.see("soon", "dialog .error")
    page.type("[name=ttl]", "7d" + Keys.ENTER)
    page.see("directedtext idstimesTTL 7d", "[data-graph=follows] .tags")

    server.vane("--graph=follows", "load", "-", stdin="".join(f"a{i} b\n" for i in range(1200)))
    page.see("edges1,200vertices1,201", "[data-graph=follows] .figures")
    page.until(lambda: page.run("return document.querySelector('[data-graph=follows] polyline')"
                                ".getAttribute('points').split(' ').some((p) => /,1$/.test(p))"))
    assert not page.texts(".blank")

    page.click("Drop…")
    page.type("dialog input", "follow" + Keys.ENTER)
    assert page.texts("dialog :disabled") == ["Drop graph"] and "follows" in names(server)
    page.press("s", Keys.ENTER)
    page.see("This store is empty")
    assert names(server) == ["default"]


def test_the_example_has_a_ring_and_announces_the_next(page, gateway):
    page.open(gateway)
    page.click("Try an example graph")
    page.see("The whole graph")
    page.click("Groups", "nav a")
    page.see_drawn([f"mule-{i}" for i in range(1, 8)])
    page.see("Live", "aside .light")
    page.click("Write a new ring")
    page.click("8 vertices", "a.fresh")
    page.until(lambda: [name[:4] for name in page.drawn()] == ["ring"] * 8)
    ring = page.drawn()
    page.driver.refresh()
    page.see_drawn(ring)


def test_the_example_works_on_shards(page, start, start_gateway):
    page.open(start_gateway(",".join(start(f"--shard={i}/2").address for i in range(2))))
    page.click("Try an example graph")
    page.click("corner-shop", "aside td a")
    page.see("Edges in 12")
    page.click("Groups", "nav a")
    page.see_drawn([f"mule-{i}" for i in range(1, 8)])


def test_a_hub_is_cut_filtered_and_expanded(page, gateway):
    fill(gateway, "pays", [("hub", f"d{day}", 100 - day, day) for day in range(1, 31)] +
         [("d30", "far", 5, 1), ("payer", "hub", 1, 1)], times=True, weights=True)

    def around(days, *others):
        return ["hub", *(f"d{day}" for day in days), *others]

    page.open(gateway, "explore", graph="pays")
    page.see("The whole graph")
    page.press("/", "hub", Keys.ENTER)
    page.see_drawn(around(range(6, 31), "payer"))
    page.see("The newest 25 are shown, and 5 are left out.")
    page.find("[data-key=sd30] rect").click()
    page.see_drawn(around(range(6, 31), "payer", "far"))
    page.driver.back()
    page.see_drawn(around(range(6, 31), "payer"))
    page.find("[name=order]").send_keys("Heaviest")
    page.see_drawn(around(range(1, 26), "payer"))
    page.click("Filter by time and weight")
    page.type("[name=min_weight]", "97" + Keys.ENTER)
    page.see_drawn(around([1, 2, 3]))
    assert sorted(page.texts(".weights text")) == ["97", "98", "99"]

    page.open(gateway, "explore", graph="pays", id="hub", since="2024-05-28T00:00",
              until="2024-05-30T00:00")
    page.see_drawn(around([28, 29]))
    page.type("#search", "nobody" + Keys.ENTER)
    page.see("“nobody” has no edges that pass these filters")
    page.open(gateway, "explore", graph="gone")
    page.see("There is no such graph")


def test_the_picture_is_walked_by_keyboard(page, gateway):
    fill(gateway, "line", [("a", "b"), ("b", "c")])
    page.open(gateway, "explore", graph="line", id="a")
    page.see_drawn(["a", "b"])
    page.run("document.querySelector('.vertex[tabindex=\"0\"]').focus()")
    for arrow in [Keys.LEFT, Keys.RIGHT]:
        if page.run("return document.activeElement.dataset.key") == "sa":
            page.press(arrow)
    page.press(Keys.ENTER)
    page.see_drawn(["a", "b", "c"])
    assert page.run("return document.activeElement.dataset.key") == "sb"


def test_both_kinds_of_vertex_keep_all_64_bits(page, gateway):
    large = str(2**64 - 1)
    fill(gateway, "likes", [(large, large), ("7", large), (large, "8")], ids="number",
         bipartite=True)
    page.open(gateway, "explore", graph="likes", target=large)
    page.see_drawn([large, large, "7"])
    page.click(large, "aside td a")
    page.see_drawn([large, large, "7", "8"])
    page.open(gateway, "select", q="out(likes, $some)", **{"$some": f"[{large}]"})
    page.until(lambda: page.texts("td:first-child") == ["8", large])


def test_a_file_is_shown_before_it_is_loaded(page, server, gateway, tmp_path):
    file = tmp_path / "May payments.csv.gz"
    file.write_bytes(gzip.compress(b"source,target,time\nann,bob,2024-05-01\nbob,cat,2024-05-02\n"))
    page.open(gateway, "load")
    page.choose_file(file)
    page.see("annbob2024-05-01 00:00:00", "tbody")
    page.see("separated by commas", ".notes")
    assert names(server) == ["default"]
    page.find("[name=repeats]").send_keys("Counts")
    page.type("[name=flags]", "--columns=2,1" + Keys.ENTER)
    page.see("bobann", "tbody")
    page.click("Load", "form button")
    page.see("2 edges inserted")
    assert server.json("--graph=May-payments", "get", "cat", "bob")["time"].startswith("2024-05-02")
    assert "latest" in server.vane("graph", "list").stdout
    page.click("Explore May-payments")
    page.see_drawn(["ann", "bob", "cat"])

    page.drop_file("broken.txt", "1 2\n3 4\n5\n")
    page.see("broken.txt", ".error")
    assert page.texts("form button:disabled") == ["Load"]


def test_select_pages_draws_and_explains(page, gateway):
    fill(gateway, "follows", [("me", f"f{i:02}") for i in range(45)])
    page.open(gateway, "select")
    page.until(lambda: "me=me" in page.find(".choices a").get_attribute("href"))
    page.click("Neighbours")
    for turn, first, last in [("Next", 0, 20), ("Next", 20, 40), ("Previous", 40, 45),
                              ("Picture", 20, 40)]:
        rows = [f"f{i:02}" for i in range(first, last)]
        page.until(lambda: page.texts("td:first-child") == rows)
        page.click(turn)
    page.see_drawn(["me", *rows])
    page.type("textarea", "out(follows $me)" + Keys.CONTROL + Keys.ENTER)
    page.see('expected ","', ".error")


def test_names_stay_text_in_every_view(page, server, gateway):
    fill(gateway, "odd", [(u, v) for u in AWKWARD for v in AWKWARD if u != v], ranks=True)
    page.resize(360, 700, dark=True)

    def check():
        assert page.run("return document.querySelectorAll('main :is(img, script)').length") == 0
        assert page.run("const root = document.documentElement;"
                        "return root.scrollWidth - root.clientWidth") == 0
        assert page.run("return [...document.querySelectorAll('main a')]"
                        ".every((a) => a.getAttribute('href').startsWith('#/'))")

    for view in ["groups", "explore"]:
        page.open(gateway, view, graph="odd")
        page.see_drawn(AWKWARD)
        check()
    for name in [AWKWARD[4], AWKWARD[7], AWKWARD[9]]:
        page.click(name, "aside td a")
        page.until(lambda: page.texts("aside h2") == [name])
        check()
    page.drop_file(AWKWARD[0] + ".csv", f"source,target\n{AWKWARD[0]},{AWKWARD[1]}\n")
    page.see(AWKWARD[0] + AWKWARD[1], "tbody")
    check()

    me = AWKWARD[5]
    page.open(gateway, "select", q="out(odd, $me)", **{"$me": me})
    page.until(lambda: sorted(page.texts("td:first-child")) == sorted(set(AWKWARD) - {me}))
    check()
    env = environment({"VANE_SERVER": server.address, "no_proxy": "*", "PYTHONUTF8": "1",
                       "PYTHONPATH": os.fspath(ROOT / "client/python")})
    for tab, program in [("curl", "sh"), ("Python", "/usr/bin/python3")]:
        page.click(tab, ".tabs a")
        page.see("vane" if tab == "Python" else "curl", "pre")
        printed = subprocess.check_output([program, "-c", page.texts("pre")[0]], env=env, text=True)
        assert printed.count("__proto__") == 1


def test_a_token_is_asked_for_and_kept_out_of_sight(page, start, start_gateway, tmp_path):
    secret = "<b>s3cret\"'&</b>"
    (tmp_path / "tokens").write_text(f"{secret} read-only\n")
    gateway = start_gateway(start(f"--token-file={tmp_path / 'tokens'}").address)
    page.open(gateway, "select", q='out(default, "1")', show="curl")
    for wrong, answer in [("töken", "A token is ASCII"), ("<i>x</i>", "does not know")]:
        page.type("dialog input", wrong + Keys.ENTER)
        page.see(answer, "dialog .error")
    page.type("dialog input", secret + Keys.ENTER)
    page.see("Bearer $VANE_TOKEN", "pre")
    page.driver.refresh()
    page.see("Bearer $VANE_TOKEN", "pre")
    assert "s3cret" not in page.driver.page_source + page.driver.current_url
    page.click("Graphs", "nav a")
    page.click("Try an example graph")
    page.see("read-only", ".error")
    page.click("Token")
    page.click("Forget")
    page.see("This server needs a token", "dialog")
    assert not page.texts("[data-graph]")


def test_it_rides_through_a_restart_of_the_server(page, start, start_gateway, tmp_path):
    server = start(f"--data-dir={tmp_path}")
    gateway = start_gateway(server.address)
    fill(gateway, "pays", [("a", "b")], ranks=True, directed=False)
    page.open(gateway, "groups", graph="pays")
    page.see("Live", "aside .light")
    server.stop()
    page.see("The server is away", ".banner")
    server.start()
    server.vane("--graph=pays", "load", "-",
                stdin="".join(f"m{u} m{v}\n" for u in range(6) for v in range(u)))
    page.see("6 vertices, 15 edges", "a.fresh")
    page.until(lambda: not page.texts(".banner .notice"))
    gateway.close()
    page.see("The gateway is away", ".banner")
