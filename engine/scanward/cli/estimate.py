"""Progress with an estimate, for work that may take hours and whose output may go to a log."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

SECONDS_BETWEEN_LINES, SECONDS_BETWEEN_REDRAWS = 10.0, 0.2
IN_MINUTES_FROM_SECONDS = 90


def time_left(done: int, total: int, elapsed: float) -> str:
    seconds = round(elapsed / done * (total - done))
    if seconds < IN_MINUTES_FROM_SECONDS:
        return f"{seconds} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


class Estimate:
    """One line that is redrawn on a terminal; elsewhere, a line now and then."""

    def __init__(self, label: str) -> None:
        self._label, self._terminal, self._start = label, sys.stderr.isatty(), time.monotonic()
        self._shown, self._width = float("-inf"), 0

    def show(self, done: int, total: int) -> None:
        """The line is cleared once all is done."""
        now, terminal = time.monotonic(), self._terminal
        pause = SECONDS_BETWEEN_REDRAWS if terminal else SECONDS_BETWEEN_LINES
        if done >= total and terminal and self._width:
            print(" " * self._width, end="\r", file=sys.stderr)
            self._width = 0
        elif done < total and now - self._shown >= pause:
            line = f"{self._label} {done:,} of {total:,}, about {time_left(done, total, now - self._start)} left"
            print(line.ljust(self._width * terminal), end="\r" if terminal else "\n", file=sys.stderr, flush=True)
            self._shown, self._width = now, len(line)


def estimated(items: Iterable[T], label: str, total: int) -> Iterator[T]:
    estimate = Estimate(label)
    for done, item in enumerate(items, 1):
        yield item
        estimate.show(done, total)
    estimate.show(total, total)
