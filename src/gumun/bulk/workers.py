"""Runs a job on batches in threads, in processes or on a Dask cluster, and gives the results in order."""

import logging
import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from dataclasses import replace
from functools import cache, lru_cache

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


def parsing(
    job: Job, batches: Iterable[Batch], jobs: int, scheduler: str | None
) -> AbstractContextManager[Iterator[Parsed]]:
    """Gives the results in order. Leaving the context stops the workers."""
    if scheduler is None and jobs == 1:
        return nullcontext(map_ahead(job, batches, job.nlp.threads))
    return closing(_in_processes(job, batches, jobs) if scheduler is None else _on_cluster(job, batches, scheduler))


def _results(
    start: Callable[[Batch], Future[Parsed]], batches: Iterable[Batch], workers: Callable[[], int]
) -> Iterator[Parsed]:
    # Two batches are under way for each worker, so that none waits for its next.
    for parsed in in_order(start, batches, lambda: 2 * workers()):
        for name, level, template, message in parsed.notices:
            logging.getLogger(name).log(level, "%s", message, extra={"template": template})
        yield parsed


def _in_processes(job: Job, batches: Iterable[Batch], count: int) -> Generator[Parsed, None, None]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # A fork would copy onnxruntime's and CUDA's state without their threads.
    pool = ProcessPoolExecutor(count, get_context("spawn"), _start_process, (pickle.dumps(job),))
    try:
        yield from _results(lambda batch: pool.submit(_work_in_process, batch), batches, lambda: count)
    except BrokenExecutor:
        raise GumunError("a worker process was killed, perhaps for lack of memory; try fewer --jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)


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


def _on_cluster(job: Job, batches: Iterable[Batch], address: str) -> Generator[Parsed, None, None]:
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

    def start(batch: Batch) -> Future[Parsed]:
        return client.submit(_work_on_cluster, VERSION, shared, pickle.dumps(batch), pure=False)

    with client:
        pickled = pickle.dumps(replace(job, nlp=job.nlp.portable()))
        with _cluster_errors(address, lambda: client.status == "running"):
            # A task, unlike scattered data, is computed again if the workers that held it die.
            shared = client.submit(bytes, pickled)
            yield from _results(start, batches, lambda: threads_at(int(time.monotonic())))


@contextmanager
def _cluster_errors(address: str, connected: Callable[[], bool]) -> Iterator[None]:
    """Names a lost connection, before the writer can mistake it for a fault of its file."""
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
