"""Which template a page has: the one that people's decisions keep it on, and changes that nobody has seen yet."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from scanward.extraction.sections import Kept
from scanward.extraction.values import Extraction
from scanward.project import Change, Decision, PageKey, Project, Step
from scanward.project.mappings import of_all_documents
from scanward.project.types import VALUE
from scanward.project.values import Proposed
from scanward.workflows.review.template_set import StoredTemplate, TemplateSet, TemplateUsed

CHOICE = "page template"
"""The kind of the decision that a page is to be read with a certain template."""
_EARLIER = "earlier template"


@dataclass(frozen=True, slots=True)
class Hold:
    """The template that a person chose for a page, and those under which its values were decided, latest first."""

    chosen: TemplateUsed | None
    decided: tuple[TemplateUsed, ...]

    def kept(self, templates: TemplateSet, proposed: Proposed | None) -> Kept | None:
        """Of several, as after a merge, the one that the page has. None once it is deleted: that is a person's word."""
        if self.chosen and (name := templates.present_name(self.chosen)):
            return Kept(name, chosen=True)
        names = [name for used in self.decided if (name := templates.present_name(used))]
        if not names:
            return None
        present = templates.present_name(_used_for(proposed)) if proposed else ""
        return Kept(present if present in names else names[0])


def _used_for(proposed: Proposed) -> TemplateUsed:
    return TemplateUsed(proposed.extraction.template, proposed.version)


def hold_of(decisions: Sequence[Decision]) -> Hold:
    """From the decisions that are in force on the page, oldest first."""

    def used(kind: str) -> tuple[TemplateUsed, ...]:
        of_kind = (each for each in reversed(decisions) if each.kind == kind)
        return tuple(dict.fromkeys(TemplateUsed(each.template, each.template_version) for each in of_kind))

    return Hold(next(iter(used(CHOICE)), None), used(VALUE))


def hold_stamp(kept: Kept | None, extraction: Extraction) -> str:
    """Changes when the page must be extracted again. Empty where it has the template that it would have anyway."""
    if kept is None or (kept == Kept(extraction.template) and not extraction.reason):
        return ""
    return f" {'chosen' if kept.chosen else 'kept'} {kept.name}"


def choose_template(project: Project, choices: Mapping[PageKey, tuple[str, StoredTemplate]]) -> Step:
    """One step. Each page comes with the name of the template that it has, and the one that it is to have."""
    changes = [
        Change(CHOICE, key, "", before or None, chosen.name, template=chosen.name)
        for key, (before, chosen) in choices.items()
    ]
    return project.decisions.record("Choose a page's template", changes)


class TemplateChanges:
    """The pages whose template has changed without a person's word, each with the one that it had, until it is seen."""

    def __init__(self, project: Project, templates: Callable[[], TemplateSet]) -> None:
        self._project, self._templates = project, templates
        self._earlier: dict[PageKey, TemplateUsed] = {}

    def __len__(self) -> int:
        return len(self._earlier)

    def pages(self) -> set[PageKey]:
        return set(self._earlier)

    def earlier_name(self, key: PageKey) -> str:
        """Empty where there is no change to be seen."""
        return earlier.name if (earlier := self._earlier.get(key)) else ""

    def earlier_template(self, key: PageKey) -> StoredTemplate | None:
        """As it is now, if it still exists."""
        used, templates = self._earlier.get(key), self._templates()
        return templates.usable.get(templates.present_name(used)) if used else None

    def accept(self, keys: Sequence[PageKey]) -> None:
        with self._project.transaction():
            for key in keys:
                self.store(key, None)
        for key in keys:
            self.note(key, None)

    def after(self, key: PageKey, before: Proposed | None, now: str, kept: Kept | None) -> TemplateUsed | None:
        """What is to be noted of a page that had the values `before`, and has the template `now`."""
        earlier = self._earlier.get(key)
        if earlier is None and before and before.extraction.template:
            earlier = _used_for(before)
        if earlier and now and ((kept and kept.chosen) or self._templates().present_name(earlier) == now):
            return None
        return earlier

    def note(self, key: PageKey, earlier: TemplateUsed | None) -> None:
        if earlier:
            self._earlier[key] = earlier
        else:
            self._earlier.pop(key, None)

    def store(self, key: PageKey, earlier: TemplateUsed | None) -> None:
        """With the document rather than the page, whose own entries go when it is rotated."""
        changes = self._project.derived(PageKey(key.document, -1), _EARLIER)
        if earlier:
            changes[str(key.index)] = json.dumps(earlier)
        else:
            changes.pop(str(key.index), None)

    def load(self) -> None:
        self._earlier = {
            PageKey(document, int(index)): TemplateUsed(*json.loads(earlier))
            for document, index, earlier in of_all_documents(self._project.database, _EARLIER)
        }
