"""A project's templates as they now stand, parsed, and which of them an earlier version has become."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from scanward.errors import OdlError
from scanward.extraction.records.form import Form
from scanward.odl.parser import parse
from scanward.odl.tree import Template
from scanward.project.log.entries import Entries
from scanward.project.templates import Templates, version_of
from scanward.project.types import TEMPLATE

METHOD = 5
"""Raised when extraction is corrected, so that the values which an earlier release stored are found anew."""

_NO_FORM = Form(None)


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
    form: Form


class TemplateSet:
    """The templates at one moment. `usable` is by the names that values bear, and `broken` names the others."""

    def __init__(self, templates: Templates, log: Entries) -> None:
        self._log = log
        self.stamp = _stamp(templates)
        """Changes whenever every page is to be extracted again."""
        self.usable: dict[str, StoredTemplate] = {}
        self.broken: list[str] = []
        self._names: dict[str, str] = {}
        self._versions: dict[str, str] = {}
        for name, text in templates.all().items():
            try:
                template = parse(text)
            except OdlError:
                self.broken.append(name)
                self._names[name] = name
            else:
                template = replace(template, samples=templates.samples.of(name).pictures)
                self.usable[template.name] = StoredTemplate(name, version_of(text), template, Form(template))
                self._names[name] = template.name
            self._versions[version_of(text)] = self._names[name]

    def form(self, name: str) -> Form:
        return stored.form if (stored := self.usable.get(name)) else _NO_FORM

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


class PresentTemplates:
    """Gives the TemplateSet of the moment, and parses again only after a change. Safe on any thread."""

    def __init__(self, templates: Templates, log: Entries) -> None:
        self._templates, self._log = templates, log
        self._latest: TemplateSet | None = None

    def __call__(self) -> TemplateSet:
        latest = self._latest
        if latest is None or latest.stamp != _stamp(self._templates):
            latest = self._latest = TemplateSet(self._templates, self._log)
        return latest


def _stamp(templates: Templates) -> str:
    return f"{templates.stamp()} {METHOD}"
