"""The guard against a key that was meant for what was on screen before."""

import time

TOO_SOON = "That came too soon to have seen this. Look, and press it again."


class Glance:
    """Tells whether something has been on screen for long enough to have been looked at."""

    seconds = 0.4
    """Longer than a bounce or a double click, and shorter than it takes to compare a value with its ink."""

    def __init__(self) -> None:
        self._since = 0.0

    def restart(self) -> None:
        self._since = time.monotonic()

    def waive(self) -> None:
        """Whoever types is looking."""
        self._since = 0.0

    def is_too_short(self, on_screen: bool = True) -> bool:
        """A key that comes too soon starts the wait again, so that drumming on it gets nothing through."""
        if not on_screen:
            self.restart()
        too_short = time.monotonic() - self._since < self.seconds
        if too_short:
            self.restart()
        return too_short
