"""Runs the benchmark and prints its tables. Start it with scripts/bench."""

import argparse
import json
import math
import pathlib
import re
import sys

import report
from harness import ROOT, paired
from suites import NOISY, SUITES, Bench


def main():
    parser = argparse.ArgumentParser(description=__doc__, prog="scripts/bench")
    parser.add_argument("--peer", type=pathlib.Path, help="the authors' program, a Release build")
    parser.add_argument("--dhb", type=pathlib.Path,
                        help="a program that times DHB: see docs/performance.md")
    parser.add_argument("--graphs", type=pathlib.Path, help="a folder of real graphs, gzipped")
    parser.add_argument("--suites", nargs="*", choices=SUITES, default=list(SUITES))
    parser.add_argument("--only", default="",
                        help="a pattern for cases, such as rmat/optimal; the others keep their "
                             "figures from the last run")
    parser.add_argument("--repetitions", type=int, default=3, help="paired rounds, at most")
    parser.add_argument("--seconds", type=float, default=6,
                        help="no round is begun that would take one case past this")
    parser.add_argument("--folder", type=pathlib.Path, default=ROOT / "build" / "bench",
                        help="for workloads (about 3 GB) and results.json")
    parser.add_argument("--write-docs", action="store_true",
                        help="put the tables and the plot into docs/performance.md")
    options = parser.parse_args()

    options.folder.mkdir(parents=True, exist_ok=True)
    bench = Bench(options.folder.resolve(), options.graphs, options.peer and options.peer.resolve(),
                  options.dhb and options.dhb.resolve())
    saved = options.folder / "results.json"
    results = json.loads(saved.read_text()) if saved.exists() else {}
    for suite in options.suites:
        for case, contenders in SUITES[suite](bench):
            if not re.search(options.only, case):
                continue
            print(suite, case, file=sys.stderr, flush=True)
            seconds = math.inf if suite in NOISY else options.seconds
            rounds = paired(contenders, options.repetitions, seconds)
            results.setdefault(suite, {})[case] = rounds
            saved.write_text(json.dumps(results))
    tables = report.tables(results)
    print("\n\n".join(tables.values()))
    if options.write_docs:
        report.write_docs(results, tables, ROOT / "docs")


if __name__ == "__main__":
    main()
