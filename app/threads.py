"""Real threads for work that would otherwise freeze every connected screen.

Under gevent all requests share one thread. A disk sync, a password hash or a barcode search in it
stops the live boards until it is done.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Condition
from typing import TypeVar

from gevent import monkey
from gevent.threadpool import ThreadPool

T = TypeVar("T")


class Workers:
    """Runs at most `size` jobs at once, in the order asked. The caller waits, and other requests
    do not."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._queue: deque[object] = deque()
        self._moved = Condition()
        self._pool = ThreadPool(size) if monkey.is_module_patched("threading") else None

    def run(self, job: Callable[[], T]) -> T:
        if self._pool is None:
            with self._turn():
                return job()
        result, error = self._pool.apply(_caught, (job,))
        if error is not None:
            raise error
        return result  # type: ignore[return-value]

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """A semaphore would let a thread that has just had a turn go ahead of those waiting."""
        place = object()
        try:
            with self._moved:
                self._queue.append(place)
                self._moved.wait_for(lambda: self._queue.index(place) < self._size)
            yield
        finally:
            with self._moved:
                self._queue.remove(place)
                self._moved.notify_all()


def _caught(job: Callable[[], T]) -> tuple[T | None, Exception | None]:
    # gevent prints a traceback for whatever leaves a pool's thread, even an ordinary refusal.
    try:
        return job(), None
    except Exception as error:
        return None, error
