"""Readers that fail in every way, for worker processes to import."""

import os
import tempfile
import threading

from scanward.page import Box, Page, Word
from scanward.workflows.pipeline.page_job import PageResult


def read_by_name(job):
    """Does what the file is called."""
    name = job.path.stem
    if name in ("crash", "hang"):
        os.write(tempfile.mkstemp()[0], b"a page of patient data")
    if name == "crash":
        os._exit(139)
    if name == "hang":
        threading.Event().wait()
    if name == "raise":
        raise ValueError("a line of patient data")
    return PageResult(Page(100, 100, (Word(name, Box(0, 0, 50, 20)),), "test"))
