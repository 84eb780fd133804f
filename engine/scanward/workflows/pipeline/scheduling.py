"""Keeping several pages of a project in work at once, with the page on screen first."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass

from scanward.project import PageKey
from scanward.workflows.pipeline import workers

POLL_SECONDS = 0.2
MOST_BESIDE_A_WINDOW = 3


@dataclass(frozen=True, slots=True)
class Pace:
    """How a driver steers a run. `at_once` is 0 for a page on each core, and `first` names pages that jump the queue.

    `meanwhile` is called again and again while pages are in work.
    """

    at_once: int = 0
    first: Callable[[], Iterable[PageKey]] = lambda: ()
    cancelled: Callable[[], bool] = lambda: False
    meanwhile: Callable[[], object] = lambda: None


def beside_a_window() -> int:
    """How many pages to have in work where a core is to stay free for the person."""
    return max(min(workers.core_count() - 1, MOST_BESIDE_A_WINDOW), 1)


def work_through(
    listed: Callable[[], Iterable[PageKey]],
    is_wanted: Callable[[PageKey], bool],
    work: Callable[[PageKey, Callable[[], bool]], None],
    pace: Pace,
) -> Generator[PageKey, None, None]:
    """Yields each page once it is done, until `listed` gives no more. `work` can ask whether to give up."""
    at_once = pace.at_once or workers.pages_at_once()
    stopped, queue = threading.Event(), deque[PageKey]()
    running: dict[Future[None], PageKey] = {}

    def next_in_queue() -> PageKey | None:
        while queue:
            key = queue.popleft()
            if key not in running.values() and is_wanted(key):
                return key
        return None

    def next_key() -> PageKey | None:
        queue.extendleft(reversed(list(pace.first())))
        if key := next_in_queue():
            return key
        queue.extend(listed())
        return next_in_queue()

    def attempt(key: PageKey) -> None:
        with suppress(workers.AbandonedError):
            work(key, stopped.is_set)

    with ThreadPoolExecutor(at_once, "pages") as pool:
        try:
            while not pace.cancelled():
                while len(running) < at_once and (key := next_key()):
                    running[pool.submit(attempt, key)] = key
                if not running:
                    return
                pace.meanwhile()
                for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                    future.result()
                    yield running.pop(future)
        finally:
            stopped.set()
