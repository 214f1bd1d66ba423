"""The social backend among the examples."""

import runpy
import subprocess
import sys

from programs import ROOT, environment
from python_package import PACKAGE, at, vane

EXAMPLE = ROOT / "client/examples/python/social.py"


def test_it_runs(server):
    env = environment({"VANE_SERVER": server.address, "PYTHONPATH": str(PACKAGE)})
    assert subprocess.check_output([sys.executable, "-B", EXAMPLE], env=env, text=True) == (
        "lunch by ann\nhello by bob\nann may like to follow cy\n")


def test_each_read_follow_and_block_is_one_round_trip(start):
    server = start("--metrics-listen=127.0.0.1:0")

    def requests():
        return sum(count for name, count in server.metrics().items()
                   if name.startswith("vane_rpc_requests_total"))

    def once(call, *args, **options):
        before = requests()
        result = call(*args, **options)
        assert requests() == before + 1, call
        return result

    with vane.connect(server.address) as store:
        social = runpy.run_path(EXAMPLE)["Social"](store)
        social.follow("ann", "bob")  # A client asks once what kind of ids each graph has.
        for me, others in {"ann": "bob cy eve", "bob": "star dan eve", "cy": "star ann"}.items():
            assert all(once(social.follow, me, other) for other in others.split())
        for i, author in enumerate(["bob", "eve", "cy", "ann", "dan"] * 3):
            social.post(author, f"p{i:02}", at(i // 10))
        once(social.block, "eve", "ann")
        assert not once(social.follow, "ann", "eve") and not once(social.follow, "eve", "ann")

        pages = [once(social.timeline, "ann", 4)]
        while pages[-1].next_page_token:
            pages.append(once(social.timeline, "ann", 4, pages[-1].next_page_token))
        assert [[int(row.id[1:]) for row in page] for page in pages] == [
            [10, 12, 13, 0], [2, 3, 5, 7], [8]]
        assert once(social.followers_you_know, "ann", "star") == ["bob", "cy"]
        assert once(social.whom_to_follow, "ann") == ["star", "dan"]
        assert [social.like(*like) for like in [
            ("ann", "bob", "p00"), ("cy", "bob", "p00"), ("bob", "cy", "p02"),
            ("ann", "eve", "p01"), ("ann", "bob", "none")]] == [True, True, True, False, False]
        assert once(social.count_likes, "p00") == 2

        social.unfollow("ann", "cy")
        social.delete_account("bob")
        assert {row.via for row in social.timeline("ann")} == {"ann"}
        assert social.likes.stats().edges == 0 and social.posts.stats().edges == 12
        assert set(social.follows.export().u) == {"cy"}
