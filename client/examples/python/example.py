"""Streams updates to the server in VANE_SERVER and queries it. See docs/python.md."""

import numpy as np

import vane

FIRST = 2**63 + 1


def main() -> None:
    with vane.connect() as graph:
        # A path of 10,000 edges, and then the deletion of its first.
        ids = np.arange(FIRST, FIRST + 10_001, dtype=np.uint64)
        inserted = graph.insert_many(ids[:-1], ids[1:])
        deleted = graph.delete(FIRST, FIRST + 1)
        print("changed", inserted.sum() + deleted)
        for u in (FIRST, FIRST + 1):
            print(u, u + 1, str(graph.adjacent(u, u + 1)).lower())


if __name__ == "__main__":
    main()
