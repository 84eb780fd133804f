"""A project's templates as they now stand, parsed, and which of them an earlier version has become."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from scanward.errors import OdlError
from scanward.odl.parser import parse
from scanward.odl.tree import Template
from scanward.project import Project
from scanward.project.templates import version_of
from scanward.project.types import TEMPLATE
from scanward.workflows.review.checks import Checks

METHOD = 2
"""Raised when extraction is corrected, so that the values which an earlier release stored are found anew."""

_parse = lru_cache(maxsize=64)(parse)


class TemplateUsed(NamedTuple):
    """A template as it was named and written at some time."""

    name: str
    version: str


@dataclass(frozen=True, slots=True)
class StoredTemplate:
    """A sound template. `name` is the store's, which a file added by hand may not share with the template's root."""

    name: str
    version: str
    template: Template
    checks: Checks


class TemplateSet:
    """`usable` is by the names that values bear. `broken` names those that have a mistake."""

    def __init__(self, project: Project) -> None:
        self._log = project.decisions
        self.stamp = f"{project.templates.stamp()} {METHOD}"
        """Changes whenever every page is to be extracted again."""
        self.usable: dict[str, StoredTemplate] = {}
        self.broken: list[str] = []
        self._names: dict[str, str] = {}
        self._versions: dict[str, str] = {}
        for name, text in project.templates.all().items():
            try:
                template = _parse(text)
            except OdlError:
                self.broken.append(name)
                self._names[name] = name
            else:
                self.usable[template.name] = StoredTemplate(name, version_of(text), template, Checks(template))
                self._names[name] = template.name
            self._versions[version_of(text)] = self._names[name]

    def present_name(self, used: TemplateUsed) -> str:
        """What it is called now, whatever edits and renamings lie between. Empty if it was deleted."""
        if used.version in self._versions:
            return self._versions[used.version]
        lineage = self._lineages.get(used.version, ())
        heirs = sorted(name for version, name in self._versions.items() if version in lineage)
        namesake = self._names.get(used.name, used.name if used.name in self.usable else "")
        return heirs[0] if heirs and namesake not in heirs else namesake

    @cached_property
    def _lineages(self) -> dict[str, set[str]]:
        """For each version, all versions of the same template. A step that deletes one and adds another renames it."""
        entries = [entry for entry in self._log.history(TEMPLATE) if entry.action == "do"]
        links = [(entry.before, entry.after) for entry in entries]
        links += [(a.before, b.after) for a, b in pairwise(entries) if a.step == b.step and not (a.after or b.before)]
        lineages: dict[str, set[str]] = {}
        for link in links:
            versions = [version_of(text) for text in link if text]
            sets = sorted((lineages.setdefault(version, {version}) for version in versions), key=len)
            if len(sets) == 2 and sets[0] is not sets[1]:
                sets[1] |= sets[0]
                lineages.update(dict.fromkeys(sets[0], sets[1]))
        return lineages
