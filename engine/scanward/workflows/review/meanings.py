"""What a text is taken for, where it could be read in two ways. Whoever confirms 10/07/2023 must see which month."""

from datetime import date

from scanward.extraction.records.form import Form
from scanward.extraction.teaching.conventions import meanings
from scanward.extraction.values import Value
from scanward.project.records.decided.overlay import meaning_of


def date_in_words(text: str, typed: str) -> str:
    """Empty where the text names its month."""
    try:
        day = date.fromisoformat(typed)
    except ValueError:
        return ""
    return "" if any(map(str.isalpha, text)) else f"{day.day} {day:%B} {day.year}"


def meaning_in_words(value: Value, form: Form, text: str) -> str:
    """Of a text for this value. Empty where it is plain."""
    typed = meaning_of(value, text, form)["value"] if text else ""
    if value.kind == "date":
        return date_in_words(text, typed)
    return typed if _meanings(value, form, text) else ""


def other_dates(value: Value, form: Form) -> list[str]:
    """The date with its day and month the other way round, if it may be that."""
    either = _meanings(value, form, value.text) if value.kind == "date" else []
    return [each for each in either if each != value.value]


def _meanings(value: Value, form: Form, text: str) -> list[str]:
    shape = form.shape(value.field)
    return list(meanings(shape, text).values()) if shape else []
