"""The gateway's routes, on one server and on shards, with tokens."""

import gzip
import itertools
import random
from collections.abc import Callable
from typing import Any

import jsonschema
import pytest

from gateways import Gateway, StartGateway
from servers import Server

Start = Callable[..., Server]
BIG = str(2**64 - 1)
ODD = 'a/b ?&=+%"<é>\n..'
NOT_ON_SHARDS = {"swapGraphs", "getRank", "getRanks", "listRanks", "listGroups", "watchRises"}


def day(number: int) -> str:
    return f"2024-05-{number:02}T00:00:00Z"


@pytest.fixture(params=[1, 2], ids=["one server", "shards"])
def api(request: pytest.FixtureRequest, start: Start, start_gateway: StartGateway) -> Gateway:
    servers = [start(f"--shard={i}/{request.param}", "--neighbor-index",
                     env={"VANE_TOKEN": "secret"}) for i in range(request.param)]
    gateway = start_gateway(",".join(server.address for server in servers))
    gateway.token = "secret"
    return gateway


def tour_graphs(api: Gateway, sharded: bool) -> None:
    options = {"directed": True, "ids": "text", "times": True, "weights": True}
    assert [api.call("PUT", "pays", options).status for _ in range(2)] == [201, 200]
    assert api.call("PUT", "pays", {}).refusal == (409, "GRAPH_EXISTS")
    assert api.ok("PUT", "old", {"ttl": "90m", "repeats": "latest"})["created"]
    assert api.ok("PATCH", "old", {"ttl": "2d"})["altered"]
    assert {"ttl": "2d", "grace": "1d", "times": True}.items() <= api.get("old").items()
    api.ok("PATCH", "old", {"ttl": None})
    api.ok("PUT", "new", {})
    if sharded:
        assert api.call("POST", "new/swap", {"other": "old"}).refusal == (400, "WRONG_SHARD")
    else:
        api.post("new/swap", other="old")
        assert api.get("new")["repeats"] == "latest"
    api.ok("DELETE", "old")
    assert api.call("DELETE", "old").refusal == (404, "GRAPH_NOT_FOUND")
    listed = api.get("/v1/graphs", stats=True)["graphs"]
    assert [graph["name"] for graph in listed] == ["default", "new", "pays"]
    assert options.items() <= listed[2].items() and listed[2]["shards"] == 1 + sharded
    assert api.get("pays/stats")["options"]["text_ids"] and api.get("/health")["serving"]
    assert "/v1/transact" in api.get("/openapi.json")["paths"]


def tour_edges(api: Gateway) -> None:
    written = api.post("pays/edge", u="ann", v=ODD, time=day(1), weight=2.5)
    assert written["inserted"]
    assert api.get("pays/edge", u="ann", v=ODD, min_revision=written["revision"]) == {
        "adjacent": True, "time": day(1), "weight": 2.5}
    assert api.get("pays/adjacent", u=ODD, v="ann") == {"adjacent": False}
    rows = [("ann", "bob", 2, 9), ("bob", "cy", 3, 1), ("cy", "ann", 4, 5), ("ann", "dee", 5, 1),
            ("dee", "cy", 1, 7)]
    edges = [{"u": u, "v": v, "time": day(t), "weight": w} for u, v, t, w in rows]
    assert api.post("pays/edges", edges=[*edges, {"u": "x", "v": "y", "delete": True}])[
        "outcomes"] == ["inserted"] * 5 + ["unchanged"]
    assert api.post("pays/get-edges", edges=[{"u": "bob", "v": "cy"}, {"u": "cy", "v": "bob"}]) == {
        "edges": [{"adjacent": True, "time": day(3), "weight": 1}, {"adjacent": False}]}

    pair = {"u": "0", "v": BIG}
    once = {"require": [{**pair, "present": False}], "writes": [pair]}
    assert api.post("/v1/transact", **once)["outcomes"] == ["inserted"]
    again = api.post("/v1/transact", **once)
    assert (again["applied"], again["failed"], again["condition"]["v"]) == (False, 0, BIG)
    assert api.get("default/neighbors", id="0")["neighbors"] == [BIG]
    assert api.ok("DELETE", "default/edge", **pair)["deleted"]


def tour_vertices(api: Gateway) -> None:
    assert api.get("pays/degree", id="cy", **{"in": True}) == {"degree": 2}
    assert api.post("pays/degrees", ids=["ann", "nobody"]) == {"degrees": [3, 0]}
    first = api.get("pays/neighbors", id="ann", order="newest", limit=2, total=True)
    assert (first["neighbors"], first["times"], first["total"]) == (
        ["dee", "bob"], [day(5), day(2)], 3)
    assert api.get("pays/neighbors", id="ann", order="newest", page_token=first[
        "next_page_token"])["neighbors"] == [ODD]
    pages = api.post("pays/neighbors", ids=["bob", "dee"])["pages"]
    assert [page["weights"] for page in pages] == [[1], [7]]
    assert api.get("pays/common-neighbors", u="bob", v="dee")["neighbors"] == ["cy"]
    assert api.get("pays/common-count", u="bob", v="dee") == {"count": 1}


def tour_questions(api: Gateway) -> None:
    assert api.get("pays/path", u="bob", v="dee")["vertices"] == ["bob", "cy", "ann", "dee"]
    assert api.get("pays/suggest", id="ann") == {"vertices": ["cy"], "counts": [2]}
    assert api.get("pays/triangles") == {"triangles": 2}
    assert api.get("pays/triangles", id="bob")["clustering"] == 1
    assert api.get("pays/cores") == {"vertices": [ODD, "ann", "bob", "cy", "dee"],
                                     "cores": [1, 2, 2, 2, 2]}
    assert set(api.get("pays/components")["lowest"]) == {ODD}
    densest = {"ids": ["ann", "bob", "cy", "dee"], "edges": 5, "density": 1.25}
    assert api.get("pays/densest", exact=True) == densest
    assert api.get("pays/densest")["edges"] > 0
    assert api.get("pays/dense-groups", limit=1)["groups"][0]["edges"] >= 5
    assert api.post("pays/draw", ids=["cy", "bob"]) == {
        "vertices": ["cy", "bob"], "cut": False,
        "edges": [{"u": "bob", "v": "cy", "time": day(3), "weight": 1}]}
    assert b"digraph" in api.call("POST", "pays/draw", {"ids": ["cy"], "format": "dot"}).body


def tour_select(api: Gateway) -> None:
    query = {"expression": "out(pays, $some, min_weight=$least) - $me", "order": "weight",
             "params": {"some": ["ann", "bob", "dee"], "least": 1, "me": ODD}, "limit": 1}
    first = api.post("/v1/select", **query, explain=True)
    assert first["rows"] == [{"id": "bob", "count": 1, "weight": 9, "time": day(2), "via": "ann"}]
    assert api.post("/v1/select", **query, page_token=first["next_page_token"])["rows"] == [
        {"id": "cy", "count": 2, "weight": 8, "time": day(3), "via": "bob"}]
    assert api.post("/v1/select", expression='out(pays, "ann")', totals=True)["totals"] == {
        "vertices": 3, "edges": 3, "weight": 12.5}
    assert api.call("POST", "/v1/select", {"expression": "out("}).status == 400
    heaviest = api.get("pays/neighbors", id="ann", order="weight", limit=2)
    assert (heaviest["neighbors"], heaviest["weights"]) == (["bob", ODD], [9, 2.5])


def tour_filters(api: Gateway) -> None:
    heavy = {"min_weight": 2, "until": day(5)}
    page = api.get("pays/neighbors", id="ann", total=True, **heavy)
    assert (page["neighbors"], page["total"]) == ([ODD, "bob"], 2)
    assert api.get("pays/neighbors", id="ann", order="weight", max_weight=3, since=day(2))[
        "neighbors"] == ["dee"]
    assert api.post("pays/degrees", ids=["bob", "dee"], **heavy)["degrees"] == [0, 1]
    assert len(api.get("pays/export", **heavy)["edges"]) == 4
    assert api.get("pays/triangles", **heavy) == {"triangles": 0}
    assert api.post("pays/draw", ids=["cy", "bob"], **heavy)["edges"] == []
    assert api.get("pays/path", u="bob", v="cy", **heavy)["vertices"] == []
    assert api.get("pays/top", by="weight", limit=1, **{"in": True})["rows"] == [
        {"id": "bob", "degree": 1, "weight": 9}]
    assert api.get("pays/cycle", id="ann", in_time_order=True)["times"] == [day(2), day(3), day(4)]
    found = api.post("pays/cycles", queries=[{"id": "bob"}, {"id": "bob", "since": day(3)}])
    assert [path["vertices"] for path in found["paths"]] == [["bob", "cy", "ann", "bob"], []]
    found = api.post("pays/paths", queries=[{"u": "ann", "v": "cy"}], in_time_order=True)
    assert found["paths"][0]["vertices"] == ["ann", "bob", "cy"]
    assert api.call("GET", "default/degree", id="1", **heavy).refusal == (400, "OPTION_OFF")


def tour_ranks(api: Gateway) -> None:
    start = api.ok("PUT", "ring", {"ranks": True})["revision"]
    cliques = [["1", "2", "3", "4", "5", "6"], ["7", "8", "9", "10", "11", BIG]]
    api.post("ring/edges", edges=[{"u": u, "v": v} for clique in cliques
                                  for u, v in itertools.combinations(clique, 2)])
    assert api.get("ring")["ranks"] and api.get("ring/rank", id=BIG) == {"id": BIG, "rank": 3}
    assert api.post("ring/ranks", ids=["1", "99"]) == {"ranks": [3, 0]}
    assert [row["id"] for row in api.get("ring/ranks", min=3)["ranks"]] == sum(cliques, [])
    assert [group["edges"] for group in api.get("ring/groups", limit=1)["groups"]] == [15]
    with api.feed("ring/rises", min_density=2.5, **{"from": start}) as events:
        first = next(events)
    with api.feed("ring/rises", first["id"], min_density=2.5) as events:
        assert {frozenset(event["data"]["ids"]) for event in [first, next(events)]} == set(
            map(frozenset, cliques))


def tour_files(api: Gateway) -> None:
    exported = api.get("pays/export")
    csv = api.call("GET", "pays/export", format="csv").body
    options = api.ok("POST", "/v1/preview", csv, name="pays.csv")["options"]
    api.ok("PUT", "copy", options)
    assert api.ok("POST", "copy/load", gzip.compress(csv), name="pays.csv.gz")["inserted"] == 6
    assert sorted(api.get("copy/export")["edges"], key=str) == sorted(exported["edges"], key=str)
    assert api.post("pays/delete-vertices", ids=["ann"], side="in")["deleted_edges"] == 1
    assert api.post("pays/delete-vertices", ids=["ann"], in_steps=True)["deleted_edges"] == 3
    with api.feed("pays/watch", **{"from": exported["revision"]}) as events:
        assert {event["data"]["v"] for event in itertools.islice(events, 4)} == {
            "ann", "bob", "dee", ODD}


def test_every_route_answers_as_openapi_says(api: Gateway) -> None:
    sharded = api.get("default")["shards"] > 1
    tour_graphs(api, sharded)
    tour_edges(api)
    tour_vertices(api)
    tour_questions(api)
    tour_select(api)
    tour_filters(api)
    if sharded:
        assert api.call("PUT", "ring", {"ranks": True}).status == 400
    else:
        tour_ranks(api)
    tour_files(api)
    operations = [operation["operationId"] for path in api.openapi["paths"].values()
                  for operation in path.values()]
    assert len(operations) == len(set(operations))
    assert set(operations) - api.answered == (NOT_ON_SHARDS if sharded else set())
    for schema in api.openapi["components"]["schemas"].values():
        jsonschema.Draft202012Validator.check_schema(schema)


def test_every_route_refuses_an_unknown_field_and_each_wrong_type(gateway: Gateway) -> None:
    for pattern, methods in gateway.openapi["paths"].items():
        path = pattern.replace("{graph}", "default")
        for method, operation in methods.items() if path != "/openapi.json" else []:
            content = operation.get("requestBody", {}).get("content", {}).get("application/json")
            if content:
                wrong = [(name, gateway.call(method.upper(), path, {name: [{"x": []}] * (
                    "additionalProperties" in schema) or {}}))
                         for name, schema in content["schema"]["properties"].items()]
                wrong.append(("surplus", gateway.call(method.upper(), path, {"surplus": 1})))
            else:
                wrong = [(field["name"], gateway.call(method.upper(), path, **{field["name"]: "?"}))
                         for field in operation["parameters"] if field["in"] == "query"
                         and field["schema"].get("type", "string") != "string"]
            wrong.append(("surplus", gateway.call(method.upper(), path, surplus=1)))
            for name, reply in wrong:
                assert (reply.status, reply.json["field"]) == (400, name), (method, path)
                assert reply.json["message"].startswith(name + ": ")


def test_bad_values_are_named_and_write_nothing(gateway: Gateway) -> None:
    gateway.ok("PUT", "g", {"times": True})
    good = {"u": "1", "v": "2"}
    cases: list[tuple[str, dict[str, Any], str]] = [
        ("g/edge", {"u": 1, "v": "2"}, "u"), ("g/edge", {"u": "1"}, "v"),
        ("g/edge", {"u": "1", "v": str(2**64)}, "v"), ("g/edge", {**good, "time": "soon"}, "time"),
        ("g/edge", {**good, "time": None}, "time"),
        ("g/edges", {"edges": [good, {"u": "ann", "v": "2"}]}, "edges[1].u"),
        ("g/edges", {"edges": [good, {**good, "remove": True}]}, "edges[1].remove"),
        ("g/edges", {"edges": [good, {**good, "time": day(1)}]}, "edges[0].time"),
        ("g/edges", {"edges": [{**good, "delete": True, "time": day(1)}]}, "edges[0].time"),
        ("g/degrees", {"ids": ["1", "-1"]}, "ids[1]"),
        ("g/degrees", {"ids": [], "min_revision": "1,2"}, "min_revision"),
        ("/v1/transact", {"writes": [good, {**good, "delete": "yes"}]}, "writes[1].delete")]
    for path, body, field in cases:
        reply = gateway.call("POST", path, body)
        assert (reply.status, reply.json["field"]) == (400, field)
    for text in [b"[]", b"{", b'{"u":"1","v":"2"} 3', b'{"u":"1","u":"3","v":"2"}', b"[" * 99999,
                 b'{"u":"\xff","v":"2"}', b'{"u":"1","v":"2","weight":1e999}']:
        assert gateway.call("POST", "g/edge", text).refusal == (400, "MALFORMED_REQUEST")
    assert gateway.call("GET", "g/degree?id=1&id=2").json["field"] == "id"
    assert gateway.call("GET", "g/degree?id=%f").json["field"] == "id"
    assert gateway.call("POST", "g/edge", {"u": "1", "v": "1"}).refusal == (400, "SELF_LOOP")
    assert gateway.call("POST", "g/edge", {**good, "weight": 1}).refusal == (400, "OPTION_OFF")
    assert gateway.call("POST", "g/edges", {"edges": [good] * 65537}).refusal == (
        413, "BATCH_TOO_LARGE")
    assert gateway.call("GET", "g/nothing").refusal == (404, "NO_ROUTE")
    assert gateway.call("GET", "").status == gateway.call("GET", "a%20b").status == 400
    assert gateway.call("PUT", "g/edge").headers["Allow"] == "POST, DELETE, GET"
    assert [graph["edges"] for graph in gateway.get("/v1/graphs")["graphs"]] == [0, 0]


def test_a_graph_may_come_back_with_other_ids(api: Gateway) -> None:
    for kind, u in [("number", "7"), ("text", "007"), ("number", "7"), ("text", "ann")]:
        api.ok("PUT", "g", {"ids": kind})
        api.post("g/edge", u=u, v="8")
        assert api.get("g/neighbors", id="8")["neighbors"] == [u]
        api.ok("DELETE", "g")
        assert api.call("GET", "g/degree", id="bob").refusal == (404, "GRAPH_NOT_FOUND")


def test_a_feed_resumes_after_any_event(api: Gateway) -> None:
    rng = random.Random(1)
    api.ok("PUT", "g", {"directed": True})
    wanted: list[tuple[str, str]] = []
    with api.feed("g/watch") as events:
        for size in [1, 5, 2, 9, 3]:
            pairs = [(str(len(wanted) + i), str(rng.randrange(100, 999))) for i in range(size)]
            api.post("g/edges", edges=[{"u": u, "v": v} for u, v in pairs])
            api.post("default/edge", u="0", v=str(size))
            wanted += pairs
        seen = [next(events)]
    while len(seen) < len(wanted):
        with api.feed("g/watch", seen[-1]["id"], **{"from": "999"}) as events:
            seen += itertools.islice(events, min(rng.randint(1, 2), len(wanted) - len(seen)))
    assert sorted((event["data"]["u"], event["data"]["v"]) for event in seen) == sorted(wanted)
    with api.feed("g/watch", seen[-1]["id"]) as events:
        api.ok("DELETE", "g")
        assert [(event["event"], event["data"]["reason"]) for event in events] == [
            ("error", "ERROR_REASON_GRAPH_NOT_FOUND")]
    assert api.call("GET", "g/watch").refusal == (404, "GRAPH_NOT_FOUND")
    assert api.call("GET", "default/watch", headers={"Last-Event-ID": "1:x"}).status == 400


def test_a_preview_reads_as_a_load_does(gateway: Gateway) -> None:
    text = "from;to;amount\n" + "".join(f"{i};{i + 1};{i}.5\n" for i in range(5000))
    for whole in [text.encode(), gzip.compress(text.encode())]:
        start = whole[:len(whole) // 2]
        shown = gateway.ok("POST", "/v1/preview", start, partial=True, weight_column="amount")
        assert shown["options"] == {"directed": True, "ids": "number", "times": False,
                                    "weights": True}
        assert shown["edges"][1] == {"u": "1", "v": "2", "weight": 1.5}
    assert gateway.ok("POST", "/v1/preview", b"7 8\n007 8\n")["options"]["ids"] == "text"
    assert gateway.call("POST", "/v1/preview", b"ann bob\ncy dee\n", graph="default").status == 400
    gateway.ok("PUT", "g", shown["options"])
    loaded = gateway.ok("POST", "g/load", iter([text.encode(), b"0;1;9\n"]), weight_column="amount")
    assert (loaded["inserted"], loaded["updated"]) == (5000, 1)
    assert shown["notes"][-1] in loaded["notes"] and "comes again" in loaded["warnings"][0]


def test_a_preview_decompresses_only_so_much(gateway: Gateway) -> None:
    comments = gzip.compress((b"#" * 1023 + b"\n") * 1024) * 70
    file = gzip.compress(b"1 2\n" * 5000) + comments + gzip.compress(b"3 4\n")
    assert gateway.ok("POST", "/v1/preview", gzip.compress(file), graph="default")["rows"] == 5000
    assert gateway.ok("POST", "default/load", file)["inserted"] == 2


def test_nothing_hides_behind_a_nul(gateway: Gateway) -> None:
    assert gateway.call("POST", "default/edge", b'{"u":"1","v":"3"}\0junk').status == 400
    assert gateway.get("default")["edges"] == 0


def test_a_bad_file_says_how_far_it_got(gateway: Gateway) -> None:
    text = "".join(f"{i} {i + 1}\n" for i in range(9000)).encode() + b"9 x\n5 7\n"
    assert gateway.call("POST", "default/load", text, strict=True).status == 400
    assert gateway.get("default")["edges"] == 0
    refused = gateway.call("POST", "default/load", text)
    assert refused.status == 400
    assert "line 9001" in refused.json["message"] and "9000 updates" in refused.json["message"]
    loaded = gateway.ok("POST", "default/load", text, skip_bad=True)
    assert (loaded["inserted"], loaded["unchanged"], loaded["bad_lines"]) == (1, 9000, 1)
    assert gateway.call("POST", "default/load", b"1 2\n", format="poem").status == 400
    form = {"Content-Type": "multipart/form-data; boundary=x"}
    assert gateway.call("POST", "default/load", b"1 2\n", headers=form).status == 400
    for header in [True, False]:
        loaded = gateway.ok("POST", "default/load", b"1 30\n1 40\n", header=header)
        assert (loaded["inserted"], loaded["unchanged"]) == (1, not header)
