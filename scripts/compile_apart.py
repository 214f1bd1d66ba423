"""Checks the syntax of each file in a build's compile_commands.json. See compile-apart.

Parsing the libraries' headers would take most of the time. So files that include the same
large headers form a group, and the libraries' headers that all of them include are precompiled.
No file sees a header that it does not include itself.
"""

import functools
import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

LARGE = {
    "CLI/CLI.hpp",
    "absl/container/flat_hash_map.h",
    "absl/status/statusor.h",
    "gmock/gmock.h",
    "grpc/grpc.h",
    "grpcpp/grpcpp.h",
    "gtest/gtest.h",
    "nlohmann/json.hpp",
    "vane/v1/graph_store.grpc.pb.h",
    "vane/v1/graph_store.pb.h",
}
# Headers that may be included in any order, on any processor.
SHAREABLE = re.compile(r"[a-z_]+|(absl|CLI|gmock|grpc|grpcpp|gtest|nlohmann|vane)/.*")
FEWEST_TO_SHARE = 4
COMPILER = ["clang++", "-std=c++20", "-DNDEBUG", "-w"]
BUILD = Path(sys.argv[1]).resolve()
GENERATED = BUILD / "generated"


@functools.cache
def includes(file: Path) -> list[str]:
    return re.findall(r'^#include [<"](.+?)[>"]', file.read_text(), re.MULTILINE)


def library_headers(source: Path) -> set[str]:
    """The outside and generated headers that `source` includes, also through the project's."""
    seen: set[str] = set()
    files = [source]
    while files:
        for name in set(includes(files.pop())) - seen:
            seen.add(name)
            files += [file for file in (Path(name), GENERATED / name) if file.exists()]
    return {name for name in seen if SHAREABLE.fullmatch(name)}


def compiles(arguments: list[str]) -> bool:
    return subprocess.run(COMPILER + arguments, check=False).returncode == 0


def main() -> int:
    groups: dict[frozenset[str], list[tuple[set[str], list[str]]]] = defaultdict(list)
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        if BUILD in source.parents or not re.search(sys.argv[2], str(source)):
            continue
        words = shlex.split(entry["command"])
        flags = [word for before, word in zip(words, words[1:])
                 if word.startswith(("-D", "-I", "-isystem", "-m")) or before == "-isystem"]
        headers = library_headers(source)
        groups[frozenset(headers & LARGE)].append((headers, [*flags, "-fsyntax-only", str(source)]))

    shared: list[list[str]] = []
    checks: list[list[str]] = []
    for number, members in enumerate(groups.values()):
        use: list[str] = []
        if len(members) >= FEWEST_TO_SHARE:
            header = BUILD / f"shared-{number}.h"
            common = sorted(set.intersection(*(headers for headers, _ in members)))
            header.write_text("".join(f"#include <{name}>\n" for name in common))
            shared.append(["-isystem", str(GENERATED), "-fpch-instantiate-templates",
                           "-x", "c++-header", str(header), "-o", f"{header}.pch"])
            use = ["-include-pch", f"{header}.pch"]
        checks += [use + arguments for _, arguments in members]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = all(list(pool.map(compiles, shared))) and all(list(pool.map(compiles, checks)))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
