"""Projects for tests in which the reader is not the subject."""

import os
import tempfile
import traceback
import warnings
from pathlib import Path

from PIL import Image, PngImagePlugin

from scanward.project import PageKey
from scanward.workflows.projects.importing import add_file


def add_page(project, name, page, image=None):
    """Adds a one-page document that has been read as `page`. Without `image`, its scan is blank."""
    image = image or Image.new("L", (round(page.width), round(page.height)), "white")
    # Equal files would be one document.
    notes = PngImagePlugin.PngInfo()
    notes.add_text("Title", name)
    with tempfile.TemporaryDirectory() as folder:
        image.save(Path(folder, name), "PNG", pnginfo=notes, compress_level=1)
        with project.transaction():
            key = PageKey(add_file(project, Path(folder, name)).document.id, 0)
            project.pages.store_reading(key, page)
    return key


def start_child(work):
    """Forks, which costs a hundredth of starting Python. The child's exit code is 0 if `work` returns."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # About idle threads, which the child never uses.
        child = os.fork()
    if child:
        return child
    try:
        work()
        os._exit(0)
    except BaseException:
        os.write(2, traceback.format_exc().encode())
    os._exit(1)


def in_child(work):
    return os.waitstatus_to_exitcode(os.waitpid(start_child(work), 0)[1])
