"""PDF. pdfium runs in a process of its own, since it is not thread-safe and has no limits on memory or time."""

import atexit
import logging
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO

from gumun.errors import InputError, Place
from gumun.inputs.documents.pdf_lines import read_pages
from gumun.inputs.documents.pdf_paragraphs import Reconstruction, reconstruct
from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import Passage, Record
from gumun.inputs.refusals import Refusal

log = logging.getLogger(__name__)
# The limits for one file: a fixed allowance, and more for each of its bytes.
MEMORY, MEMORY_PER_BYTE = 1_000_000_000, 4
SECONDS, SECONDS_PER_BYTE = 20, 20e-6
_ADVICE = "run OCR on it, with OCRmyPDF for one"
_LOCK = threading.Lock()
# The worker is kept for the next file. The key is the parent's process ID, since a fork must not share its pipes.
_workers: dict[int, subprocess.Popen[bytes]] = {}


def read_pdf(stream: BinaryIO, source: str, reading: ReadOptions) -> Iterator[Passage]:
    data = stream.read()
    if data.rfind(b"%%EOF") <= data.rfind(b"endobj"):  # pdfium would give the pages that are left
        raise InputError(Place(source), "is damaged or cut short: its end is missing")
    result = _ask_worker(data)
    del data
    if isinstance(result, str):
        raise InputError(Place(source), result)
    for pages, lack in (
        (result.without_text, "no text layer"),
        (result.unmapped, "a font that does not say which letters it draws"),
    ):
        if 2 * len(pages) > result.pages:
            where = "" if len(pages) == result.pages else f" on {_listed(pages)}"
            raise InputError(Place(source), f"has {lack}{where}; {_ADVICE}")
        if pages:
            log.warning("%s has %s on %s. If text is missing, %s.", source, lack, _listed(pages), _ADVICE)
    if not result.paragraphs:
        raise InputError(Place(source), f"has no text layer; {_ADVICE}")
    for number, parts in enumerate(result.paragraphs, 1):
        offset = 0
        for page, text in parts:
            yield Passage(text, offset, Record({"page": page, "paragraph": number}, {}))
            offset += len(text)


def _listed(pages: list[int]) -> str:
    more = f" and {len(pages) - 10:,} more" if len(pages) > 10 else ""
    return f"page{'s' * (len(pages) > 1)} {', '.join(map(str, pages[:10]))}{more}"


def _ask_worker(data: bytes) -> Reconstruction | str:
    """The paragraphs of the file, or a message that says why it cannot be read."""
    memory, seconds = MEMORY + MEMORY_PER_BYTE * len(data), SECONDS + SECONDS_PER_BYTE * len(data)
    with _LOCK:
        worker = _workers.get(os.getpid())
        if worker is None or worker.poll() is not None:
            _stop_worker()
            worker = _workers[os.getpid()] = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                # Each of NumPy's threads would reserve a part of the memory.
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
            )
        assert worker.stdin and worker.stdout
        try:
            pickle.dump((data, memory, seconds), worker.stdin)
            worker.stdin.flush()
            return pickle.load(worker.stdout)
        except BaseException as error:
            _stop_worker()  # after Ctrl-C too, or its answer would go to the next file
            if not isinstance(error, EOFError | OSError | pickle.UnpicklingError):
                raise
    return f"is damaged, or takes over {memory / 10**9:.1f} GB or {seconds:.0f} s to read; split it, or export its text"


@atexit.register
def _stop_worker() -> None:
    if worker := _workers.pop(os.getpid(), None):
        with suppress(OSError), worker:
            worker.kill()


def _serve() -> None:
    deadline = float("inf")

    def watch() -> None:
        while time.process_time() < deadline:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    while True:
        _limit_memory(None)
        try:
            data, memory, seconds = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        _limit_memory(memory)
        deadline = time.process_time() + seconds
        try:
            result: Reconstruction | str = reconstruct(read_pages(data))
        except Refusal as refusal:
            result = str(refusal)
        deadline = float("inf")
        pickle.dump(result, sys.stdout.buffer)
        sys.stdout.flush()
        del data, result


def _limit_memory(size: int | None) -> None:
    """Only Linux enforces a limit on the address space."""
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        with suppress(ValueError):  # the hard limit is lower already
            resource.setrlimit(resource.RLIMIT_AS, (size or hard, hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


if __name__ == "__main__":
    _serve()
