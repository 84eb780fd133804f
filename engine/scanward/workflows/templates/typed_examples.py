"""The values typed for learning a template. Each is kept with its document, so that deleting that erases it."""

import json
from collections.abc import MutableMapping
from dataclasses import dataclass

from scanward.project import PageKey, Project
from scanward.project.types import now

KIND = "typed examples"


@dataclass(frozen=True, slots=True)
class TypedExamples:
    """A table as it was typed, finished or not: the fields' names, and a text for each of them on each page."""

    names: list[str]
    pages: dict[PageKey, list[str]]


def load(project: Project) -> TypedExamples:
    table = project.settings.get(KIND, {})
    keys = [key for key in map(PageKey._make, table.get("pages", ())) if project.pages.exists(key)]
    pages = {key: json.loads(_kept(project, key).get(str(key.index), "[]")) for key in keys}
    return TypedExamples(table.get("names", []), pages)


def save(project: Project, examples: TypedExamples) -> None:
    if project.read_only:
        return
    with project.transaction():
        for key in load(project).pages.keys() - examples.pages.keys():
            del _kept(project, key)[str(key.index)]
        for key, texts in examples.pages.items():
            _kept(project, key)[str(key.index)] = json.dumps(texts, ensure_ascii=False)
        # The time tells the backups that there has been work, also where only a text has changed.
        project.settings[KIND] = {"names": examples.names, "pages": list(examples.pages), "saved": now()}


def _kept(project: Project, key: PageKey) -> MutableMapping[str, str]:
    """With the document rather than the page, whose own entries go when it is rotated."""
    return project.derived(PageKey(key.document, -1), KIND)
