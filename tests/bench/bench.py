"""Runs the benchmark and prints its tables. Start it with scripts/bench."""

import argparse
import json
import math
import pathlib
import re
import sys
import time

import report
from harness import ROOT, paired
from suites import NOISY, SUITES, Bench


def main():
    parser = argparse.ArgumentParser(description=__doc__, prog="scripts/bench")
    parser.add_argument("--peer", type=pathlib.Path, help="the authors' program, a Release build")
    parser.add_argument("--dhb", type=pathlib.Path,
                        help="a program that times DHB: see docs/performance.md")
    parser.add_argument("--density-peer", type=pathlib.Path,
                        help="Insert+Delete++ of Flydragonet/Density_Decomposition_Computation")
    parser.add_argument("--valkey", type=pathlib.Path,
                        help="a valkey-server, to time beside Redis; the stronger one counts")
    parser.add_argument("--postgres", type=pathlib.Path,
                        help="the folder of PostgreSQL's programs, to time beside Select")
    parser.add_argument("--no-redis", action="store_true", help="leave out the system's Redis")
    parser.add_argument("--graphs", type=pathlib.Path, help="a folder of real graphs, gzipped")
    parser.add_argument("--suites", nargs="*", choices=SUITES, default=list(SUITES))
    parser.add_argument("--only", default="",
                        help="a pattern for cases, such as rmat/optimal; with --write-docs, the "
                             "others keep their figures from the last run")
    parser.add_argument("--scale", type=float, default=1,
                        help="multiplies the edges of the suites with times")
    parser.add_argument("--repetitions", type=int, default=3, help="paired rounds, at most")
    parser.add_argument("--seconds", type=float, default=6,
                        help="no round is begun that would take one case past this")
    parser.add_argument("--folder", type=pathlib.Path, default=ROOT / "build" / "bench",
                        help="for workloads (about 8 GB) and results.json")
    parser.add_argument("--write-docs", action="store_true",
                        help="put the tables and the plot into docs/performance.md")
    options = parser.parse_args()
    if options.write_docs and (options.scale != 1 or not options.valkey or options.no_redis):
        parser.error("--write-docs needs --valkey, Redis and the full scale")

    peers = {"Redis": None if options.no_redis else "redis-server",
             "Valkey": options.valkey and options.valkey.resolve()}
    options.folder.mkdir(parents=True, exist_ok=True)
    bench = Bench(options.folder.resolve(), options.graphs, options.peer and options.peer.resolve(),
                  options.dhb and options.dhb.resolve(),
                  {name: program for name, program in peers.items() if program}, options.scale,
                  options.postgres and options.postgres.resolve())
    bench.density_peer = options.density_peer and options.density_peer.resolve()
    saved = options.folder / ("results.json" if options.scale == 1 else
                              f"results-{options.scale}.json")
    results = json.loads(saved.read_text()) if saved.exists() else {}
    measured = {}
    for suite in options.suites:
        for case, contenders in SUITES[suite](bench):
            if not re.search(options.only, case):
                continue
            print(time.strftime("%H:%M:%S"), suite, case, file=sys.stderr, flush=True)
            seconds = math.inf if suite in NOISY else options.seconds
            rounds = paired(contenders, options.repetitions, seconds)
            for kept in (results, measured):
                kept.setdefault(suite, {})[case] = rounds
            saved.write_text(json.dumps(results))
    print("\n\n".join(report.tables(measured or results).values()))
    if options.write_docs:
        report.write_docs(results, report.tables(results), ROOT / "docs")


if __name__ == "__main__":
    main()
