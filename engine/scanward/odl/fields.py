"""From a value's path back to the template."""

import re

from scanward.odl.resolve import fields, resolved, walk
from scanward.odl.tree import Role, Template


def unnumbered(path: str) -> str:
    """`rows[2].result` as `rows[].result`."""
    return re.sub(r"\[\d+\]", "[]", path)


def field_with_role(template: Template, role: Role) -> str:
    """The path of the record's subject or date; empty where the template names none."""
    return next((placed.path for placed in fields(template) if placed.item.role == role), "")


def required_lists(template: Template) -> set[str]:
    """The paths, without brackets, of the lists that continue and are in nothing that is optional."""
    placed = list(walk(resolved(template)))
    optional = [each.address for each in placed if each.item.optional]
    return {each.path.partition("[")[0] for each in placed if each.item.continues and not each.is_in(optional)}


def always_reviewed(template: Template) -> set[str]:
    """The paths of the fields marked `review`, themselves or through a group round them."""
    root = resolved(template)
    marked = [placed.address for placed in walk(root) if placed.item.always_review]
    if root.always_review:
        marked.append(())
    return {placed.path for placed in fields(template) if placed.is_in(marked)}
