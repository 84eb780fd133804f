"""Keeps what was last worked out for a page or a record, for as long as what it was made from is the same."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

Result = TypeVar("Result")


class Memo(Generic[Result]):
    """A small cache whose entries hold for as long as their sources are equal. Safe on any thread.

    The sources are compared each time, so a transaction that is rolled back leaves no trace.
    """

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, Lock()
        self._kept: OrderedDict[Hashable, tuple[object, Result]] = OrderedDict()

    def get(self, name: Hashable, sources: object, work_out: Callable[[], Result]) -> Result:
        with self._lock:
            kept = self._kept.get(name)
        if kept is None or kept[0] != sources:
            kept = sources, work_out()
        with self._lock:
            self._kept[name] = kept
            self._kept.move_to_end(name)
            if len(self._kept) > self._size:
                self._kept.popitem(last=False)
        return kept[1]

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()
