"""The graph side of a small social network. Each read, follow and block is one round trip.

Run it against a server to see a short demonstration. The text of posts would be kept elsewhere.
"""

import datetime

import vane
from vane import Absent, DegreeBelow, Delete, Insert, Present

MAX_FOLLOWS = 5000
# Whom $me has blocked, or is blocked by.
HIDDEN = "(out(blocks, $me) + in(blocks, $me))"


class Social:
    def __init__(self, store: vane.Graph) -> None:
        self.store = store
        self.follows, self.blocks = (
            store.create_graph(name, directed=True, text_ids=True, times=True)
            for name in ("follows", "blocks"))
        # These lead from accounts to posts, which may have the same ids.
        self.posts, self.likes = (
            store.create_graph(name, bipartite=True, text_ids=True, times=True)
            for name in ("posts", "likes"))

    def follow(self, me: str, other: str) -> bool:
        """False if either has blocked the other, or if `me` follows too many."""
        return self.store.transact(
            require=[Absent("blocks", me, other), Absent("blocks", other, me),
                     DegreeBelow("follows", me, MAX_FOLLOWS)],
            writes=[Insert("follows", me, other)]).applied

    def unfollow(self, me: str, other: str) -> None:
        self.follows.delete(me, other)

    def block(self, me: str, other: str) -> None:
        """Also ends their follows of each other, at the same revision."""
        self.store.transact(writes=[Insert("blocks", me, other), Delete("follows", me, other),
                                    Delete("follows", other, me)])

    def post(self, me: str, post: str, time: datetime.datetime | None = None) -> None:
        self.posts.insert(me, post, time=time)

    def like(self, me: str, author: str, post: str) -> bool:
        """False if there is no such post, or if its author has blocked `me`."""
        return self.store.transact(
            require=[Present("posts", author, post), Absent("blocks", author, me)],
            writes=[Insert("likes", me, post)]).applied

    def timeline(self, me: str, limit: int = 20, page_token: str = "") -> vane.Selection:
        """The newest posts of `me` and of those whom `me` follows. A row's `via` is the author."""
        return self.store.select(f"out(posts, $me + out(follows, $me) - {HIDDEN})", {"me": me},
                                 order="newest", limit=limit, page_token=page_token)

    def count_likes(self, post: str) -> int:
        return self.likes.degree(post, incoming=True)

    def followers_you_know(self, me: str, other: str) -> list[str]:
        rows = self.store.select("out(follows, $me) & in(follows, $other)",
                                 {"me": me, "other": other})
        return [row.id for row in rows]

    def whom_to_follow(self, me: str, limit: int = 10) -> list[str]:
        rows = self.store.select(
            f"out(follows, out(follows, $me), newest=200) - out(follows, $me) - {HIDDEN} - $me",
            {"me": me}, order="count", limit=limit)
        return [row.id for row in rows]

    def delete_account(self, me: str) -> None:
        """If it is cut short, call it again. The account should be locked first."""
        self.follows.delete_vertex(me, in_steps=True)
        self.likes.delete_vertex(me, side="out", in_steps=True)
        while posts := [row.id for row in self.store.select("out(posts, $me)", {"me": me})]:
            # The likes go first, because only the posts lead to them.
            self.likes.delete_vertices(posts, side="in")
            self.posts.delete_vertices(posts, side="in")
        self.blocks.delete_vertex(me, in_steps=True)


def main() -> None:
    with vane.connect() as store:
        social = Social(store)
        for me, other in [("ann", "bob"), ("ann", "eve"), ("bob", "cy")]:
            social.follow(me, other)
        for author, post in [("bob", "hello"), ("eve", "buy-now"), ("ann", "lunch")]:
            social.post(author, post)
        social.block("ann", "eve")
        for row in social.timeline("ann"):
            print(row.id, "by", row.via)
        print("ann may like to follow", *social.whom_to_follow("ann"))


if __name__ == "__main__":
    main()
