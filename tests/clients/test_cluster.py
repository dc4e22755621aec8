"""Batches on a real Dask scheduler and workers, on loopback."""

import contextlib
import json
import os
import subprocess
import sys

import psutil
import pytest
from tests.service.harness import ROOT, command, is_gone, short_folder, wait_for

from liouville.batch import pipeline
from liouville.batch.cluster import Cluster
from liouville.batch.records import problems
from liouville_protocol.errors import KernelUnavailableError

distributed = pytest.importorskip("distributed")
HAZARDS = "tests.service.hazards"


@pytest.fixture(scope="module")
def cluster():
    with short_folder() as folder, contextlib.ExitStack() as cleanup:

        def start(program, *arguments):
            common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            line = [sys.executable, "-m", f"distributed.cli.{program}", *common, "--scheduler-file", "cluster.json"]
            path = os.pathsep.join([str(ROOT), *filter(None, [os.environ.get("PYTHONPATH")])])
            environment = {**os.environ, "PYTHONPATH": path, "DASK_TEMPORARY_DIRECTORY": str(folder)}
            process = subprocess.Popen([*line, *arguments], cwd=folder, env=environment, stderr=subprocess.DEVNULL)
            cleanup.callback(process.wait)
            cleanup.callback(process.kill)
            return psutil.Process(process.pid)

        scheduler = start("dask_scheduler", "--port", "0")
        workers = [start("dask_worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
        with distributed.Client(scheduler_file=str(folder / "cluster.json"), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        yield address, workers, scheduler


def run(lines, backend):
    with contextlib.closing(backend):
        for record in pipeline.run(problems(lines), backend):
            yield json.loads(record.json)


def test_the_output_is_that_of_a_local_run(cluster, tmp_path):
    lines = [f"x^{number}*exp(x)" for number in range(40)] + ["exp(x^2)", "sin(", '{"expr": "t", "id": 5}']
    (tmp_path / "in.txt").write_text("\n".join(lines))
    remote = command("batch", tmp_path / "in.txt", "--scheduler", cluster[0])
    assert remote.stdout.count('"elementary"') == len(lines) - 2
    assert remote.stdout == command("batch", tmp_path / "in.txt").stdout


def test_the_limits_hold_and_the_processes_go_when_the_job_ends(cluster):
    address, workers, _ = cluster
    lines = ['{"expr": "!flint", "timeout": 0.2}', "!hoard-flint", "!crash", "!echo"]
    records = list(run(lines, Cluster(address, 200, {}, HAZARDS)))
    outcomes = [record.get("error", {}).get("code", record["status"]) for record in records]
    assert outcomes == ["timeout", "memory_limit", "unknown", "elementary"]
    assert [worker.children() for worker in workers] == [[], []]


def test_killing_a_dask_worker_midway_loses_and_repeats_nothing(cluster):
    address, workers, _ = cluster
    lines = [f"!sleep 0.005 {number}" for number in range(400)]
    answers = []
    for record in run(lines, Cluster(address, 200, {}, HAZARDS)):
        answers.append(record["antiderivative"])
        if len(answers) == 40:
            orphans = wait_for(lambda: workers[0].children(recursive=True))
            workers[0].kill()
    assert answers == lines
    assert wait_for(lambda: all(map(is_gone, orphans)))


def test_a_lost_scheduler_is_an_error_and_not_a_hang(cluster):
    address, _, scheduler = cluster
    records = run((f"!sleep 0.005 {number}" for number in range(10**6)), Cluster(address, 200, {}, HAZARDS))
    next(records)
    scheduler.kill()
    with pytest.raises(KernelUnavailableError):
        list(records)
