"""Jobs in forked processes give what they give in one, and their failures reach the caller in plain words."""

import multiprocessing
import os
import signal
import sys
import time

import pytest
from support.gearbox import cycle_of, model_of, stage

from fem_check.errors import InputError, SolveError
from fem_check.fe import workers
from fem_check.fe.workers import Workers, worker_count
from fem_check.models.gearbox.cycle import Grid

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks workers")


def use(monkeypatch, count):
    monkeypatch.setattr(workers, "worker_count", lambda: count)


def scaled(shared, number):
    return shared() * number, os.getpid()


def refuse(shared, number):
    if number:
        time.sleep(60)
    raise InputError("pins.diameter", "is too large")


def die(shared):
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("count", [1, 2])
def test_results_come_in_order_from_something_that_does_not_pickle(monkeypatch, count):
    use(monkeypatch, count)
    with Workers(lambda: 3) as pool:
        results, processes = zip(*pool.map(scaled, [(number,) for number in range(9)]), strict=True)
    assert results == tuple(range(0, 27, 3))
    assert (os.getpid() in processes) == (count == 1)


def test_a_stage_has_the_same_figures_on_one_core_and_on_two(monkeypatch):
    model, found = model_of(stage(errors={"tangential": [0.004]}, pins={"clearance": 0.01})), []
    for count in (2, 1):
        use(monkeypatch, count)
        found.append(cycle_of(model, Grid.even(12)).values())
    assert found[0] == pytest.approx(found[1], rel=1e-7)


@pytest.mark.parametrize("count", [1, 2])
def test_a_jobs_refusal_keeps_its_field_and_ends_the_other_jobs(monkeypatch, count):
    use(monkeypatch, count)
    before, started = set(multiprocessing.active_children()), time.monotonic()
    with pytest.raises(InputError, match="is too large") as caught, Workers(None) as pool:
        pool.map(refuse, [(0,), (1,), (2,)])
    assert caught.value.field == "pins.diameter"
    assert time.monotonic() - started < 30
    assert set(multiprocessing.active_children()) <= before


def test_a_killed_worker_is_a_solve_error_with_a_remedy(monkeypatch):
    use(monkeypatch, 2)
    with pytest.raises(SolveError, match=r"worker process was ended.*lower --quality"), Workers(None) as pool:
        pool.submit(die).result()


@pytest.mark.parametrize(("cores", "limit", "count"), [(2, "", 2), (2, "1", 1), (64, "", 4), (2, "8", 2), (2, "0", 1)])
def test_the_count_follows_the_cores_and_the_thread_limit(monkeypatch, cores, limit, count):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(cores)))
    monkeypatch.setenv("OMP_NUM_THREADS", limit)
    assert worker_count() == count
