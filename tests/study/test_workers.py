import os
import time
from functools import partial

from xl_ldp.study import workers
from xl_ldp.study.workers import Pool


def outcomes_of(pool, tasks):
    return [outcome for _, outcome in sorted(pool.run(tasks), key=lambda pair: pair[0])]


def test_this_process_works_at_once_and_a_child_joins_in():
    seen = []
    with Pool(2, lambda: False, ["math"]) as pool:
        deadline = time.monotonic() + 60
        while len(set(seen) - {None}) < 2 and time.monotonic() < deadline:
            seen += outcomes_of(pool, [os.getpid, os.getpid, partial(time.sleep, 0.05)] * 3)
    assert seen[0] == os.getpid() and len(set(seen) - {None}) == 2


def test_a_worker_that_dies_fails_one_task_only(monkeypatch):
    monkeypatch.setattr(Pool, "_next_outcome", lambda pool: pool._finished.get(timeout=60))
    with Pool(2, lambda: False, ["math"]) as pool:
        died, *others = outcomes_of(pool, [partial(os._exit, 1), partial(abs, -1), int])
    assert "ended early" in str(died) and others == [1, 0]


def test_where_no_process_may_start_this_one_does_all_the_work(monkeypatch):
    def forbidden(module):
        raise PermissionError

    monkeypatch.setattr(workers, "start_child", forbidden)
    with Pool(4, lambda: False, ["math"]) as pool:
        assert outcomes_of(pool, [os.getpid] * 5) == [os.getpid()] * 5


def test_a_child_that_started_early_works_while_this_process_is_busy(monkeypatch):
    monkeypatch.setattr(workers, "available_workers", lambda: 2)
    workers.start_early()
    (child,) = workers._started_early
    with Pool(2, lambda: False, ["math"]) as pool:
        pool.run([os.getpid])
        assert pool._finished.get(timeout=60) == (0, child.pid)
    assert child.poll() is not None
