"""Runs one task on each chunk of items. Items never affect each other, so no result depends on the split."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from attrs import frozen

from lotframe.errors import InputError, LotframeError
from lotframe.model.checks import whole_number
from lotframe.model.problem import Problem
from lotframe.parallel import remote

_Result = TypeVar("_Result")

Tick = Callable[[float], None]
"""Is told each share of some work as it gets done."""

Task = Callable[[Problem, Tick | None], _Result]

# A chunk must be large enough to hide Python's cost per period, and small enough to bound memory.
_FEWEST_ITEMS = 128
_MOST_ITEMS = 4096
_MOST_CELLS = 16_000_000


@frozen
class Workers:
    """Where chunks run: on `jobs` threads, whose kernels release the interpreter lock, or on `executor`."""

    jobs: int | None = None
    executor: Any = None
    progress: Callable[[float], None] | None = None
    chunk_size: int | None = None

    def __attrs_post_init__(self) -> None:
        for name in ("jobs", "chunk_size"):
            if getattr(self, name) is not None:
                whole_number(getattr(self, name), name, 1)
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise InputError("executor must be a concurrent.futures executor or a Dask client")

    @property
    def count(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.jobs or remote.cluster_threads(self.executor) or cores or 1

    def parts_for(self, items: int) -> int:
        """Into how many tasks to split work on so few items that an executor's workers would stand idle."""
        return self.count if self.executor is not None and items <= _FEWEST_ITEMS else 1


def map_chunks(task: Task[_Result], problem: Problem, workers: Workers, runs: int = 1) -> list[_Result]:
    """The task's result for each chunk, in order. It may hold `runs` matrices of the chunk's size."""
    return map_tasks([task], problem, workers, runs)[0]


def map_tasks(
    tasks: Sequence[Task[_Result]], problem: Problem, workers: Workers, runs: int
) -> list[list[_Result]]:
    """`map_chunks` for several tasks at once."""
    count = workers.count
    size = workers.chunk_size or _chunk_size(problem, count, runs)
    chunks = [problem.take(slice(start, start + size)) for start in range(0, problem.size, size)]
    pieces = [(task, chunk) for task in tasks for chunk in chunks]
    meter = _Meter(workers.progress, problem.size * len(tasks))
    if workers.executor is not None:
        results = _collect(remote.submitter(workers.executor), pieces, 2 * count, meter.count)
    elif count == 1 or len(pieces) == 1:
        results = [task(chunk, meter.ticker(chunk)) for task, chunk in pieces]
    else:
        with ThreadPoolExecutor(count) as pool:
            try:
                results = _collect(
                    lambda task, chunk: pool.submit(task, chunk, meter.ticker(chunk)), pieces, count
                )
            finally:
                meter.stopped = True
    return [results[start : start + len(chunks)] for start in range(0, len(results), len(chunks))]


def _chunk_size(problem: Problem, workers: int, runs: int) -> int:
    largest = max(1, min(_MOST_ITEMS, _MOST_CELLS // (problem.demand.periods * (runs + 3))))
    rounds = -(-problem.size // (largest * workers))
    return min(largest, max(_FEWEST_ITEMS, -(-problem.size // (rounds * workers))))


def _collect(
    submit: Callable[[Task[_Result], Problem], Future[_Result]],
    pieces: list[tuple[Task[_Result], Problem]],
    at_once: int,
    done: Callable[[Problem], None] | None = None,
) -> list[_Result]:
    futures: list[Future[_Result]] = []
    running: dict[Future[_Result], Problem] = {}
    try:
        while running or len(futures) < len(pieces):
            for task, chunk in pieces[len(futures) : len(futures) + at_once - len(running)]:
                futures.append(submit(task, chunk))
                running[futures[-1]] = chunk
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                chunk = running.pop(future)
                _raise_first_failure(future, futures)
                if done:
                    done(chunk)
        return [future.result() for future in futures]
    finally:
        for future in running:
            future.cancel()


def _raise_first_failure(finished: Future[Any], futures: list[Future[Any]]) -> None:
    """Wait for the earlier chunks, so that the same fault is reported whichever worker was quickest."""
    if finished.cancelled() or finished.exception():
        for future in futures:
            try:
                future.result()
            except (LotframeError, MemoryError):
                raise
            except Exception as error:
                raise LotframeError(f"a worker failed with {type(error).__name__}: {error}") from error


class _Meter:
    """Adds up progress across threads, and stops them at their next period once the caller has left."""

    def __init__(self, report: Callable[[float], None] | None, items: int) -> None:
        self._report, self._items = report, items
        self._done = 0.0
        self._lock = threading.Lock()
        self.stopped = False

    def count(self, chunk: Problem, share: float = 1.0) -> None:
        if self.stopped:
            raise CancelledError
        if self._report:
            with self._lock:
                self._done += share * chunk.size / self._items
                self._report(min(self._done, 1.0))

    def ticker(self, chunk: Problem) -> Tick:
        return lambda share: self.count(chunk, share)
