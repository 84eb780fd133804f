"""Loads the scan on screen in the background, and then its neighbours."""

from collections import OrderedDict
from collections.abc import Callable, Sequence
from functools import partial

from scanward.errors import ScanwardError
from scanward.page import Pose
from scanward.project import PageKey, Project
from scanward_gui.canvas.picture import Picture
from scanward_gui.support.jobs import Jobs

KEPT_BYTES, KEPT_PICTURES = 450_000_000, 4
AT_ONCE = 2

Shot = tuple[PageKey, Pose]
Loaded = Picture | ScanwardError | None
"""None for a page with no picture."""


class Pictures:
    """Loads the pictures of pages in the background, and keeps the latest few."""

    def __init__(self, project: Project, jobs: Jobs, arrived: Callable[[Shot], None]) -> None:
        self.kept: OrderedDict[Shot, Loaded] = OrderedDict()
        self._project, self._jobs, self._arrived = project, jobs, arrived
        self._wanted: Sequence[Shot] = ()
        self._tried: set[Shot] = set()
        self._loading: set[Shot] = set()

    def want(self, shots: Sequence[Shot]) -> None:
        """The first is on screen. Whatever was wanted before and has not begun to load never will."""
        self._wanted, self._tried = shots, set()
        for shot in reversed(shots):
            if shot in self.kept:
                self.kept.move_to_end(shot)
        self._load()

    def clear(self) -> None:
        self.kept.clear()

    def _load(self) -> None:
        missing = [shot for shot in self._wanted if shot not in self.kept and shot not in self._tried]
        # A neighbour waits until nothing else is loading.
        if missing and len(self._loading) < (AT_ONCE if missing[0] == self._wanted[0] else 1):
            shot = missing[0]
            if shot not in self._loading:
                self._loading.add(shot)
                self._jobs.run(partial(_picture, self._project, shot), partial(self._loaded, shot))

    def _loaded(self, shot: Shot, loaded: Loaded) -> None:
        self._loading.discard(shot)
        self._tried.add(shot)
        self.kept[shot] = loaded
        for old in [old for old in self.kept if old not in self._wanted[:1]]:
            size = sum(one.bytes for one in self.kept.values() if isinstance(one, Picture))
            if len(self.kept) > KEPT_PICTURES or size > KEPT_BYTES:
                del self.kept[old]
        self._arrived(shot)
        self._load()


def _picture(project: Project, shot: Shot) -> Loaded:
    from scanward.workflows.projects.images import posed_image

    try:
        image = posed_image(project, *shot)
    except ScanwardError as error:
        return error
    return None if image is None else Picture(image)
