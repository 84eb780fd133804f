import os
import time
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial

import pytest

from scanward.errors import ScanwardError
from scanward.workflows.training_worker import in_worker


def in_background(*arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(in_worker, *arguments).result()


def test_only_background_training_leaves_the_process():
    assert in_worker(os.getpid) == os.getpid() != in_background(os.getpid)


def test_a_worker_that_dies_is_reported_as_training():
    with pytest.raises(ScanwardError, match="Training broke off"):
        in_background(partial(os._exit, 1))


def test_training_can_be_cancelled():
    def cancel():
        raise CancelledError

    with pytest.raises(CancelledError):
        in_background(partial(time.sleep, 600), cancel)
