"""People's corrections to sentence ends and names, and the model that they make of the shipped one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from scanward.project import Decision, Project
from scanward.prose.analysis import ProseModel
from scanward.prose.language import Language
from scanward.prose.maxent import Example
from scanward.prose.training import correction_example, learn_corrections
from scanward.workflows.imported import imported, imported_slots
from scanward.workflows.prose.training import SHIPPED, load_model, shipped_model

END_KIND, NAME_KIND = "sentence end", "name"
YES, NO = "yes", "no"
SLOT = "prose "
"""Followed by a language's code, it names the job of an imported model."""


@dataclass(frozen=True, slots=True)
class _Trained:
    """A model, with the one that it builds on and the IDs of the decisions that it was trained on."""

    base: ProseModel
    decisions: tuple[str, ...]
    model: ProseModel


def corrections(project: Project, kind: str, code: str) -> list[Decision]:
    """Those that teach the model of one language, oldest first."""
    log = project.decisions
    return [one for one in log.teaching(log.in_force(kind)) if one.data.get("language") == code]


def end_example(decision: Decision, language: Language) -> Example | None:
    data = decision.data
    return correction_example(data["left"], data["right"], decision.after == YES, language)


def with_corrections(base: ProseModel, examples: Sequence[Example]) -> ProseModel:
    return replace(base, weights=learn_corrections(examples, base.weights))


def imported_codes(project: Project) -> list[str]:
    return [slot.removeprefix(SLOT) for slot in imported_slots(project) if slot.startswith(SLOT)]


def base_model(project: Project, code: str) -> ProseModel:
    """The one that was imported for the language, or else the shipped."""
    found = imported(project, SLOT + code)
    return _imported_model(found.folder) if found else shipped_model(code)


@lru_cache(maxsize=len(SHIPPED))
def _imported_model(folder: Path) -> ProseModel:
    return load_model(folder)


class ProseModels:
    """A project's model for each language: the shipped or imported one with people's corrections."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._trained: dict[str, _Trained] = {}

    def other_languages(self) -> list[Language]:
        """Those that only an imported model knows."""
        codes = (code for code in imported_codes(self._project) if code not in SHIPPED)
        return [base_model(self._project, code).language for code in codes]

    def get(self, code: str, retrained: bool = True) -> ProseModel:
        """Trained from the log whenever that has changed, which is quick enough for no file to be kept."""
        base, ends = base_model(self._project, code), corrections(self._project, END_KIND, code)
        stamp = tuple(decision.id for decision in ends)
        trained = self._trained.get(code)
        if trained is None or trained.base != base or (retrained and trained.decisions != stamp):
            examples = [example for decision in ends if (example := end_example(decision, base.language))]
            trained = self._trained[code] = _Trained(base, stamp, with_corrections(base, examples))
        names = corrections(self._project, NAME_KIND, code)
        return replace(trained.model, taught={**base.taught, **{one.data["text"]: one.after == YES for one in names}})
