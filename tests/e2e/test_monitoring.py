"""The alert rules and the dashboard, run by promtool on the series of a real server."""

import json
import re
import subprocess

import pytest

from api import Code, fails, update
from programs import ROOT, tool
from servers import eventually

ALERTS = ROOT / "docker/prometheus-alerts.yaml"
DASHBOARD = ROOT / "docker/grafana-dashboard.json"

# For each alert, the series to change and their values by the minute, in promtool's notation.
FAULTS = {
    "VaneDown": {"up": "0x30"},
    "VaneNotServing": {"vane_healthy": "0x30"},
    "VaneJournalCutOff": {"vane_journal_cut_off": "1x30"},
    "VaneReplicaBehind": {"vane_journal_lag": "5000x30"},
    "VaneMemoryNearLimit": {"vane_memory_bytes": "95x30", "vane_max_memory_bytes": "100x30"},
    "VaneRequestsFailing": {'vane_rpc_errors_total{code="RESOURCE_EXHAUSTED",rpc="Update"}':
                            "0+100x30"},
    "VaneSlowQueries": {'vane_rpc_seconds_bucket{rpc="Adjacent",le="+Inf"}': "0+100x30"},
    "VaneSlowJournal": {"vane_journal_sync_seconds_total": "0+100x30"},
}


@pytest.fixture
def series(start, tmp_path):
    """Half an hour of a server that does each minute what this one has done."""
    server = start("--metrics-listen=127.0.0.1:0", f"--data-dir={tmp_path / 'data'}",
                   "--max-memory=1GiB", "--max-vertices=4")
    for _ in range(40):
        server.stub.Update(update([(1, 2), (2, 3)]))
    fails(lambda: server.stub.Update(update([(4, 5), (6, 7)])), Code.RESOURCE_EXHAUSTED,
          "GRAPH_LIMIT")
    server.vane("adjacent", 1, 2)
    eventually(lambda: server.metrics()["vane_queries_total"] and server.metrics()["vane_healthy"])
    metrics = server.metrics()
    # How long this machine took must not decide whether an alert fires.
    metrics["vane_journal_sync_seconds_total"] = 0.001
    for name in metrics:
        if re.match(r'vane_rpc_seconds_bucket{rpc="Adjacent"', name):
            metrics[name] = 1
    return {name: f"0+{value:f}x30" if re.search(r"_(total|bucket|count|sum)\b", name)
            else f"{value:f}x30" for name, value in {**metrics, "up": 1}.items()}


def case(series, expected):
    """A promtool test that each expression has the given samples after 20 minutes."""
    def scraped(name):
        metric, _, labels = name.partition("{")
        return metric + '{job="vane",instance="one",' + (labels or "}")
    return {"interval": "1m",
            "input_series": [{"series": scraped(name), "values": values}
                             for name, values in series.items()],
            "promql_expr_test": [{"expr": expr, "eval_time": "20m", "exp_samples": samples}
                                 for expr, samples in expected.items()]}


def promtool(*args):
    done = subprocess.run([tool("promtool"), *args], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr


def run_cases(folder, cases):
    (folder / "cases.json").write_text(json.dumps({"rule_files": [str(ALERTS)], "tests": cases}))
    promtool("test", "rules", folder / "cases.json")


def test_each_alert_fires_for_its_fault_alone(series, tmp_path):
    promtool("check", "rules", "--lint-fatal", ALERTS)
    assert set(re.findall(r"alert: (\w+)", ALERTS.read_text())) == set(FAULTS)
    firing = 'count by (alertname) (ALERTS{alertstate="firing"})'
    cases = [case(series, {firing: []}),
             case({**series, "vane_max_memory_bytes": "0x30"}, {firing: []})]
    for alert, fault in FAULTS.items():
        assert set(fault) <= set(series)
        cases.append(case({**series, **fault},
                          {firing: [{"labels": f'{{alertname="{alert}"}}', "value": 1}]}))
    run_cases(tmp_path, cases)


def test_every_query_of_the_dashboard_has_data(series, tmp_path):
    dashboard = json.loads(DASHBOARD.read_text())
    for variable in dashboard["templating"]["list"][1:]:
        metric, label = re.fullmatch(r"label_values\((\w+), (\w+)\)", variable["query"]).groups()
        assert any(re.match(rf"{metric}\b", name) and (label == "instance" or label + "=" in name)
                   for name in series)
    queries = [target["expr"].replace("$__rate_interval", "5m").replace("$instance", "one")
               .replace("$graph", "default")
               for panel in dashboard["panels"] for target in panel["targets"]]
    assert queries
    run_cases(tmp_path, [case(series, {f"absent({query})": [] for query in queries})])
