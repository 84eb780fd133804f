"""Names for fields with exact places whose label the screen shows several times."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from scanward.extraction.learning.inference import name_for
from scanward.extraction.learning.names import RepeatedLabels
from scanward.extraction.page_text import PageText
from scanward.extraction.registration.by_labels import Registration
from scanward.odl.editing.edits import with_fields_changed
from scanward.odl.flow import within
from scanward.odl.tree import Item


def named_by_headings(
    items: Sequence[Item], page_text: PageText, registration: Registration, taken: Collection[str]
) -> list[Item]:
    """`simk1_5mm` rather than `simk1_3`. `registration` lays the items on the page of the `page_text`."""
    repeated, names = RepeatedLabels(page_text), {*taken}

    def named(item: Item) -> Item:
        first = next((each.at for each in within(item) if each.name and each.at), None)
        label = repeated.label_before(registration.to_page(first)) if first else None
        heading = repeated.qualifier(label) if label else ""

        def renamed(field: Item) -> Item:
            name = name_for(label.text, names, "value", heading=heading) if label and heading else field.name
            name = name_for(name.rstrip("_0123456789"), names, "value") if name in names else name
            names.add(name)
            return replace(field, name=name)

        return with_fields_changed(item, renamed)

    return [named(item) for item in items]
