"""Loads the scan on screen in the background, and then its neighbours."""

from collections import OrderedDict
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from scanward.errors import ScanwardError
from scanward.page import Pose
from scanward.project import PageKey, Project
from scanward_gui.canvas.picture import Picture
from scanward_gui.support.jobs import Jobs

KEPT_BYTES, KEPT_PICTURES = 450_000_000, 4
AT_ONCE = 2


class PosedPage(NamedTuple):
    """Names a picture: a page, and how it is turned and levelled."""

    key: PageKey
    pose: Pose


Loaded = Picture | ScanwardError | None
"""None for a page with no picture."""


class Pictures:
    """Loads the pictures of pages in the background, and keeps the latest few."""

    def __init__(self, project: Project, jobs: Jobs, arrived: Callable[[PosedPage], None]) -> None:
        self.kept: OrderedDict[PosedPage, Loaded] = OrderedDict()
        self._project, self._jobs, self._arrived = project, jobs, arrived
        self._wanted: Sequence[PosedPage] = ()
        self._tried: set[PosedPage] = set()
        self._loading: set[PosedPage] = set()

    def want(self, pages: Sequence[PosedPage]) -> None:
        """The first is on screen. Whatever was wanted before and has not begun to load never will."""
        self._wanted, self._tried = pages, set()
        for posed in reversed(pages):
            if posed in self.kept:
                self.kept.move_to_end(posed)
        self._load()

    def clear(self) -> None:
        self.kept.clear()

    def _load(self) -> None:
        missing = [posed for posed in self._wanted if posed not in self.kept and posed not in self._tried]
        # A neighbour waits until nothing else is loading.
        if missing and len(self._loading) < (AT_ONCE if missing[0] == self._wanted[0] else 1):
            posed = missing[0]
            if posed not in self._loading:
                self._loading.add(posed)
                self._jobs.run(partial(_picture, self._project, posed), partial(self._loaded, posed))

    def _loaded(self, posed: PosedPage, loaded: Loaded) -> None:
        self._loading.discard(posed)
        self._tried.add(posed)
        self.kept[posed] = loaded
        for old in [old for old in self.kept if old not in self._wanted[:1]]:
            size = sum(one.bytes for one in self.kept.values() if isinstance(one, Picture))
            if len(self.kept) > KEPT_PICTURES or size > KEPT_BYTES:
                del self.kept[old]
        self._arrived(posed)
        self._load()


def _picture(project: Project, posed: PosedPage) -> Loaded:
    from scanward.workflows.projects.images import posed_image

    try:
        image = posed_image(project, *posed)
    except ScanwardError as error:
        return error
    return None if image is None else Picture(image)
