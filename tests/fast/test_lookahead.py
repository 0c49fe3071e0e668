import itertools
import threading

import pytest

from gumun.runtime.lookahead import map_ahead, usable_threads


def test_results_keep_their_order_when_a_later_item_finishes_first():
    second_done = threading.Event()

    def work(item):
        if item == 0:
            assert second_done.wait(10)
        second_done.set()
        return -item

    assert list(map_ahead(work, range(20), 3)) == [-item for item in range(20)]


def test_it_reads_only_a_few_items_ahead():
    items = itertools.count()
    assert next(map_ahead(str, items, 3)) == "0"
    assert next(items) <= 4


@pytest.mark.parametrize("threads", [1, 3])
def test_what_came_before_a_bad_item_is_not_lost(threads):
    results = []
    with pytest.raises(ValueError, match="x"):
        for result in map_ahead(abs, map(int, "12x4"), threads):
            results.append(result)
    assert results == [1, 2]


@pytest.mark.parametrize(("cores", "asked", "threads"), [(2, "", 2), (1, "", 1), (64, "", 6), (8, "3", 3)])
def test_there_is_a_thread_for_each_core_unless_the_user_says_how_many(cores, asked, threads, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(cores), raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", asked)
    assert usable_threads() == threads
