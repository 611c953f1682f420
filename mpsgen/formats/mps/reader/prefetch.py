"""Making the next item on another core while this one is used."""

import threading
from collections.abc import Generator, Iterator
from queue import SimpleQueue
from typing import TypeVar

_Item = TypeVar("_Item")
_AHEAD = 2


def prefetched(items: Iterator[_Item]) -> Generator[_Item, None, None]:
    """The same items and the same exception, in order. Closing it waits for the thread."""
    made: SimpleQueue[tuple[_Item] | BaseException] = SimpleQueue()
    room, closed = threading.Semaphore(_AHEAD), threading.Event()

    def work() -> None:
        try:
            while room.acquire() and not closed.is_set():
                made.put((next(items),))
        except BaseException as error:  # the end too, as StopIteration
            made.put(error)

    worker = threading.Thread(target=work, daemon=True)
    try:
        worker.start()
    except RuntimeError:  # no thread is to be had, as under a tight limit on memory
        yield from items
        return
    try:
        while isinstance(result := made.get(), tuple):
            room.release()
            yield result[0]
        if not isinstance(result, StopIteration):
            raise result
    finally:
        closed.set()
        room.release()
        worker.join()
