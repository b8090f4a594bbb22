"""Work that is shared among processes comes back in order, and leaves no process behind."""

import gc
import multiprocessing
import os
from contextlib import closing

import pytest

from publisher import processes
from publisher.errors import PublisherError


def test_one_job_runs_in_this_process():
    assert list(processes.map_in_order(lambda _: os.getpid(), "ab", 1)) == [os.getpid()] * 2


def test_results_come_in_order():
    assert list(processes.map_in_order(abs, range(0, -50, -1), 2)) == list(range(50))


def test_items_are_taken_lazily_and_closing_ends_the_workers():
    before = set(multiprocessing.active_children())
    items = iter(range(100))
    with closing(processes.map_in_order(abs, items, 2)) as results:
        assert next(results) == 0
        assert next(items) == 5
    assert set(multiprocessing.active_children()) <= before


def test_an_error_of_the_task_reaches_the_caller():
    with pytest.raises(ValueError, match="invalid literal"):
        list(processes.map_in_order(int, ["1", "x"], 2))


def test_a_worker_that_dies_is_reported():
    with pytest.raises(PublisherError, match="A worker process died"):
        list(processes.map_in_order(os._exit, [1], 2))


def test_the_garbage_collector_is_put_back_as_it_was():
    before = gc.get_threshold()
    with processes.fewer_collections():
        assert gc.get_threshold() > before
    assert gc.get_threshold() == before
