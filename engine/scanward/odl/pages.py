"""The pages of a template, each as a template of its own, which is what the matcher takes."""

from dataclasses import dataclass

from scanward.odl.tree import Template


@dataclass(frozen=True, slots=True)
class TemplatePage:
    """One page of a form. Its `template` has the whole one's name, and its fields have the same paths.

    A record may lack an `optional` page, and may have a page that `repeats` several times, as a long list needs.
    """

    number: int
    template: Template
    optional: bool = False
    repeats: bool = False


def template_pages(template: Template) -> tuple[TemplatePage, ...]:
    """In order, numbered from 1."""
    return (TemplatePage(1, template),)
