"""People's corrections to sentence ends and names, and the model that they make of the shipped one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scanward.project import Decision, Project
from scanward.prose.analysis import ProseModel
from scanward.prose.maxent import Example
from scanward.prose.training import correction_example, learn_corrections
from scanward.workflows.prose.training import shipped_language, shipped_model

END_KIND, NAME_KIND = "sentence end", "name"
YES, NO = "yes", "no"


@dataclass(frozen=True, slots=True)
class _Trained:
    """A model, with the IDs of the decisions that it was trained on."""

    decisions: tuple[str, ...]
    model: ProseModel


def corrections(project: Project, kind: str, code: str) -> list[Decision]:
    """Those that teach the model of one language, oldest first."""
    log = project.decisions
    return [one for one in log.teaching(log.in_force(kind)) if one.data.get("language") == code]


def end_example(decision: Decision) -> Example | None:
    data = decision.data
    return correction_example(data["left"], data["right"], decision.after == YES, shipped_language(data["language"]))


def with_corrections(code: str, examples: Sequence[Example]) -> ProseModel:
    shipped = shipped_model(code)
    return replace(shipped, weights=learn_corrections(examples, shipped.weights))


class ProseModels:
    """A project's model for each language: the shipped one with people's corrections."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._trained: dict[str, _Trained] = {}

    def get(self, code: str, retrained: bool = True) -> ProseModel:
        """Trained from the log whenever that has changed, which is quick enough for no file to be kept."""
        ends = corrections(self._project, END_KIND, code)
        stamp = tuple(decision.id for decision in ends)
        trained = self._trained.get(code)
        if trained is None or (retrained and trained.decisions != stamp):
            examples = [example for decision in ends if (example := end_example(decision))]
            trained = self._trained[code] = _Trained(stamp, with_corrections(code, examples))
        names = corrections(self._project, NAME_KIND, code)
        return replace(trained.model, taught={one.data["text"]: one.after == YES for one in names})
