"""Runs a job on batches in threads, in processes or on a Dask cluster, and gives the results in order.

All three start a batch and hand back a future, so one loop serves them.
"""

import logging
import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import NamedTuple

from gumun.bulk.batches import Batch
from gumun.bulk.jobs import Job, Parsed
from gumun.errors import GumunError
from gumun.runtime import VERSION
from gumun.runtime.lookahead import in_order, map_ahead

log = logging.getLogger(__name__)
CONNECT_SECONDS = 10
_ONE_AT_A_TIME = threading.Lock()
# In a worker process, the pickled job that it was started with.
_own_job = b""


class Workers(NamedTuple):
    start: Callable[[Batch], Future[Parsed]]
    capacity: Callable[[], int]
    # A context that turns the failures of these workers into a `GumunError`.
    plain_errors: Callable[[], AbstractContextManager[object]]


@contextmanager
def parsing(
    job: Job, batches: Iterable[Batch], jobs: int = 1, scheduler: str | None = None
) -> Iterator[Iterator[Parsed]]:
    """Starts the workers and gives the results in order. Leaving the context stops the workers."""
    if scheduler is None and jobs == 1:
        yield map_ahead(job, batches, job.nlp.threads)
        return
    with _processes(job, jobs) if scheduler is None else _cluster(job, scheduler) as workers:
        yield _results(workers, batches)


def _results(workers: Workers, batches: Iterable[Batch]) -> Iterator[Parsed]:
    """Errors are translated here, before the writer can mistake a lost connection for a fault of its file."""
    with workers.plain_errors():
        # Two batches are under way for each worker, so that none waits for its next.
        yield from map(_say_notices, in_order(workers.start, batches, lambda: 2 * workers.capacity()))


def _say_notices(parsed: Parsed) -> Parsed:
    for name, level, template, message in parsed.notices:
        logging.getLogger(name).log(level, "%s", message, extra={"template": template})
    return parsed


@contextmanager
def _processes(job: Job, count: int) -> Iterator[Workers]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # A fork would copy onnxruntime's and CUDA's state without their threads.
    pool = ProcessPoolExecutor(count, get_context("spawn"), _start_process, (pickle.dumps(job),))
    try:
        yield Workers(lambda batch: pool.submit(_work_in_process, batch), lambda: count, _process_errors)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _process_errors() -> Iterator[None]:
    try:
        yield
    except BrokenExecutor:
        raise GumunError("a worker process was killed, perhaps for lack of memory; try fewer --jobs") from None


def _start_process(job: bytes) -> None:
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    global _own_job
    _own_job, os.environ["OMP_NUM_THREADS"] = job, "1"
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threading.Thread(target=end_with_parent, daemon=True).start()


def _work_in_process(batch: Batch) -> Parsed:
    return _work(_own_job, batch)


@contextmanager
def _cluster(job: Job, address: str) -> Iterator[Workers]:
    from distributed import Client

    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise GumunError(f"no Dask scheduler answers at {address}: {error}") from None

    @lru_cache(maxsize=1)
    def threads_at(second: int) -> int:
        """Workers may join or leave, so the scheduler is asked again, but at most once for each `second`."""
        if not (threads := sum(client.nthreads().values())):
            log.warning("The scheduler at %s has no workers; waiting for one.", address)
        return max(threads, 1)

    plain_errors = partial(_cluster_errors, address, lambda: client.status == "running")
    with client:
        pickled = pickle.dumps(replace(job, nlp=job.nlp.portable()))
        with plain_errors():
            # A task, unlike scattered data, is computed again if the workers that held it die.
            shared = client.submit(bytes, pickled)
        start = partial(client.submit, _work_on_cluster, VERSION, shared, pure=False)
        yield Workers(lambda batch: start(pickle.dumps(batch)), lambda: threads_at(int(time.monotonic())), plain_errors)


@contextmanager
def _cluster_errors(address: str, connected: Callable[[], bool]) -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except KilledWorker:
        raise GumunError("one batch was the end of several workers in turn; see their logs") from None
    except Exception as error:
        # A client that has given up on its scheduler raises errors of several kinds.
        if isinstance(error, CancelledError | OSError) or not connected():
            raise GumunError(f"the scheduler at {address} was lost, or gave up the work: {error}") from None
        if isinstance(error, ModuleNotFoundError) or (
            isinstance(error, RuntimeError) and "deserialization" in str(error)
        ):
            raise GumunError(f"the scheduler and its workers need the same gumun as this machine: {error}") from None
        raise


def _work_on_cluster(version: str, job: bytes, batch: bytes) -> Parsed:
    """The batch comes pickled, or Dask would search each of its fields for tasks."""
    if version != VERSION:
        raise GumunError(f"a worker has gumun {VERSION}, but this machine has {version}")
    return _work(job, pickle.loads(batch))


def _work(pickled: bytes, batch: Batch) -> Parsed:
    notices = _collected_notices()
    job = _unpickled(pickled)
    turn: AbstractContextManager[object] = nullcontext() if job.nlp.threads > 1 else _ONE_AT_A_TIME
    with turn:
        parsed = job(batch)
    with _ONE_AT_A_TIME if notices else nullcontext():
        while notices:
            parsed.notices.append(notices.popleft())
    return parsed


@lru_cache(maxsize=2)
def _unpickled(job: bytes) -> Job:
    return pickle.loads(job)


@cache
def _collected_notices() -> deque[tuple[str, int, str, str]]:
    """A worker's notices go back with its results, to the console that the user sees."""
    notices: deque[tuple[str, int, str, str]] = deque(maxlen=100)

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            notices.append((record.name, record.levelno, str(record.msg), record.getMessage()))

    logger = logging.getLogger("gumun")
    logger.addHandler(Collector())
    logger.setLevel(logging.INFO)
    return notices
