"""Each template's correction model and experience, kept equal to what the decisions in force teach."""

import threading
from collections import Counter, defaultdict
from collections.abc import Iterable

from scanward.correction.confusions import Confusions
from scanward.extraction.teaching.experience import Experience
from scanward.project import Project
from scanward.project.records.lessons import Teaching


def teach(model: Confusions, teaching: Teaching, take_back: bool = False) -> None:
    give, take = (model.learn, model.unlearn) if teaching.accepted else (model.reject, model.unreject)
    (take if take_back else give)(teaching.seen, teaching.text)


class Teacher:
    """Teaches only what is new since it was last asked. Safe on any thread."""

    def __init__(self, project: Project) -> None:
        self._project, self._lock = project, threading.Lock()
        self._taught: Counter[Teaching] = Counter()
        self._models: defaultdict[str, Confusions] = defaultdict(Confusions)
        self._snapshot: dict[str, Confusions] = {}
        self._seen: tuple[int, int] | None = None
        self._experience: dict[str, Experience] = {}
        self._observed = -1

    def confusions(self) -> tuple[dict[str, Confusions], int]:
        """The models by template, which never change once given, and the revision of the lessons that they know."""
        lessons = self._project.records.lessons
        with self._lock:
            # Before the lessons are read, so that one which comes meanwhile makes its pages due again.
            revision = lessons.revision()
            if (now := (revision, self._project.decisions.last_number())) != self._seen:
                self._catch_up(lessons.all())
                self._seen = now
            return self._snapshot, revision

    def experience(self, templates: Iterable[str]) -> dict[str, Experience]:
        """By template. It is at least as new as the revision that `confusions` gave last."""
        observations = self._project.records.lessons.observations
        with self._lock:
            if (revision := observations.revision()) != self._observed:
                self._experience, self._observed = {}, revision
            for name in set(templates) - self._experience.keys():
                self._experience[name] = Experience(observations.of(name))
            return dict(self._experience)

    def _catch_up(self, taught: Counter[Teaching]) -> None:
        gone, new = self._taught - taught, taught - self._taught
        for changed, take_back in ((gone, True), (new, False)):
            for teaching in changed.elements():
                teach(self._models[teaching.template], teaching, take_back)
        self._taught = taught
        self._snapshot = self._snapshot | {
            name: self._models[name].copy() for name in {each.template for each in gone + new}
        }
