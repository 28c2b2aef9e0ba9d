import os
import signal
import time
from contextlib import closing
from pathlib import Path

import pytest

from shuntbench.jobs import runner
from shuntbench.jobs.runner import CRASHED, Worker
from tests.jobs import sample_jobs


@pytest.fixture(scope="module")
def worker():
    with closing(Worker()) as worker:
        yield worker


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def under_way(worker, function):
    job = worker.start(function)
    until(lambda: job.text)
    return job


def test_the_process_is_reused_after_answers_stops_and_errors(worker, caplog):
    pid = worker.start(sample_jobs.own_pid).wait(30).result
    assert pid == worker.pid != os.getpid()
    job = under_way(worker, sample_jobs.listening)
    assert (job.text, job.share) == ("listening", 0.5)
    job.stop(30)
    assert (job.wait(30).result, job.ending.stopped) == ("own answer", True)
    refused = worker.start(sample_jobs.refusing).wait(30)
    assert (refused.error, refused.refused) == ("no such train", True)
    failed = worker.start(sample_jobs.own_pid, "one too many").wait(30)
    assert "TypeError" in failed.error and not failed.refused
    assert "Traceback" in caplog.text
    assert worker.start(sample_jobs.own_pid).wait(30).result == pid


def test_a_newer_job_stops_the_one_before(worker):
    first = under_way(worker, sample_jobs.listening)
    assert worker.start(sample_jobs.own_pid).wait(30).result
    assert first.ending.stopped


def test_stop_inside_the_solver_keeps_the_last_offer(worker):
    job = under_way(worker, sample_jobs.inside_the_solver)
    job.stop()
    ending = job.wait(10)
    assert (ending.result, ending.stopped, ending.error) == ("second", True, None)


def test_a_process_that_hangs_long_past_its_limit_counts_as_crashed(worker, monkeypatch):
    worker.start(sample_jobs.own_pid).wait(30)
    monkeypatch.setattr(runner, "OVERTIME", 3)
    ending = worker.start(sample_jobs.hanging, seconds=0).wait(60)
    assert (ending.result, ending.error) == ("all there is", CRASHED)


@pytest.mark.skipif(not Path("/proc").is_dir(), reason="reads /proc")
def test_a_killed_process_keeps_its_offer_and_leaves_no_orphan(worker):
    job = under_way(worker, sample_jobs.with_a_helper)
    status = Path(f"/proc/{job.best()}/stat")
    assert status.exists()
    os.kill(worker.pid, signal.SIGKILL)
    assert (job.wait(10).result, job.ending.error) == (job.best(), CRASHED)

    def is_gone():
        try:
            return ") Z " in status.read_text()
        except OSError:
            return True

    until(is_gone)
    assert worker.start(sample_jobs.own_pid).wait(30).result == worker.pid


def test_closing_ends_a_job_that_has_not_begun():
    worker = Worker()
    job = worker.start(sample_jobs.listening)
    worker.close()
    assert (job.ending.result, job.ending.stopped, job.ending.error, worker.pid) == (None, True, None, None)
