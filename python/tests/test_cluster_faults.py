"""Workers that are paused, frozen or killed, in clusters on the loopback address."""

import logging
import os
import signal
from contextlib import closing, contextmanager
from itertools import islice

import dask
import pytest
from distributed import Client, KilledWorker, LocalCluster
from support import answers, eventually, grounded, queens, words

from lazyasp import distributed
from lazyasp.distributed import _workers

ALLOWED_FAILURES = 1


@pytest.fixture(scope="module")
def cluster_client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": ALLOWED_FAILURES}),
        LocalCluster(n_workers=2, threads_per_worker=1, memory_limit="2GB", **options) as cluster,
        Client(cluster) as own,
    ):
        yield own


@pytest.fixture
def client(cluster_client, monkeypatch):
    monkeypatch.setattr(_workers, "SURVEY_INTERVAL", 0.2)
    monkeypatch.setattr(_workers, "SILENCE", 0.5)
    monkeypatch.setattr("lazyasp.distributed._job.budget", lambda elapsed: 0.001 + elapsed / 200)
    cluster_client.wait_for_workers(2)
    return cluster_client


def jobs(client):
    def look(dask_worker):
        return sum(name.startswith("lazyasp") for name in dask_worker.plugins)

    return sum(client.run(look).values())


@contextmanager
def pausing_above(client, size, workers=None):
    """Lowers the limit for which workers pause. Their nannies keep the old one, and kill nobody."""

    def lower(dask_worker):
        dask_worker.memory_manager.memory_limit = (
            size(dask_worker.monitor.get_process_memory()) / 0.8
        )

    def restore(dask_worker):
        dask_worker.memory_manager.memory_limit = 2e9

    client.run(lower, workers=workers)
    try:
        yield
    finally:
        client.run(restore)


@contextmanager
def frozen(*processes):
    try:
        for process in processes:
            os.kill(process, signal.SIGSTOP)
        yield
    finally:
        for process in processes:
            os.kill(process, signal.SIGCONT)


def paused(client):
    return sum(client.run(lambda dask_worker: dask_worker.status.name == "paused").values())


def test_a_paused_worker_frees_its_solver_and_goes_on(client, monkeypatch):
    monkeypatch.setattr("lazyasp.distributed._job.budget", lambda elapsed: 100)
    with distributed._started(distributed._ground("{ p(1..60000) }.  #show."), client) as job:
        first, other = client.run(os.getpid)
        with (
            pausing_above(client, lambda used: 1, [other]),
            closing(job.answer_sets([], 1)) as found,
        ):
            assert eventually(lambda: paused(client) == 1)
            next(found)
            with pausing_above(client, lambda used: used - 5e6, [first]):
                assert len(list(islice(found, 3))) == 3


def test_with_all_workers_paused_the_error_names_their_limit(client, monkeypatch):
    monkeypatch.setattr(_workers, "PATIENCE", 0.5)
    with pausing_above(client, lambda used: 1):
        assert eventually(lambda: paused(client) == 2)
        with pytest.raises(RuntimeError, match=r"paused near its memory limit of 1\.86 GiB"):
            distributed.count(queens(6), client)


@pytest.mark.parametrize("fault", ["paused", "frozen"])
def test_the_other_worker_takes_over(client, fault):
    text, (address, process) = queens(8), client.run(os.getpid).popitem()
    stream = distributed.answer_sets(text, client)
    found = list(islice(stream, 20))
    with frozen(process) if fault == "frozen" else pausing_above(client, lambda used: 1, [address]):
        found += stream
        assert distributed.count(queens(6), client) == 4
    assert sorted(map(words, found)) == answers(grounded(text, "0"))
    assert eventually(lambda: jobs(client) == 0)


def test_a_stream_closes_or_fails_while_all_workers_are_frozen(client, monkeypatch):
    monkeypatch.setattr(_workers, "PATIENCE", 0.5)
    closed, failing = (distributed.answer_sets("{ p(1..99) }.", client) for _ in range(2))
    next(closed), next(failing)
    with frozen(*client.run(os.getpid).values()):
        closed.close()
        with pytest.raises(RuntimeError, match="does not answer"):
            sum(1 for _ in failing)
    assert eventually(lambda: jobs(client) == 0)


def test_a_task_kills_only_as_many_workers_as_dask_allows(client, monkeypatch, tmp_path):
    deaths = tmp_path / "deaths"

    def fatal(*arguments):
        with deaths.open("a") as file:
            file.write("x")
        os._exit(1)

    monkeypatch.setattr("lazyasp.distributed._tasks.work", fatal)
    with pytest.raises(KilledWorker):
        distributed.solve("a.", client)
    assert len(deaths.read_text()) == ALLOWED_FAILURES + 1
