"""Background training runs in a worker process: CRFsuite and scikit-learn keep every other thread from running."""

import math
import threading
from collections.abc import Callable
from typing import TypeVar

from scanward import native_libraries
from scanward.errors import ReaderError, ScanwardError
from scanward.workflows.pipeline import workers

T = TypeVar("T")


def in_worker(train: Callable[[], T], tick: Callable[[], object] = lambda: None) -> T:
    """Runs `train` in a worker process. `tick` may raise to stop that.

    On the main thread nobody else is kept waiting, so no worker is started.
    """
    if threading.current_thread() is threading.main_thread():
        return train()

    def abandon() -> bool:
        tick()
        return False

    try:
        return workers.call(train, seconds=math.inf, abandon=abandon)
    except ReaderError as error:
        if native_libraries.CAUSE in str(error):
            raise
        raise ScanwardError("Training broke off, perhaps for lack of memory. Your labels are kept.") from error
