"""Columns that could hold the same field: a second one of names, results in two columns, or earlier results."""

from collections.abc import Sequence

from scanward.extraction.tables.columns import Column
from scanward.extraction.tables.contents import ANY_TEXT, LIKELY, likeness
from scanward.extraction.tables.lines import text_of
from scanward.extraction.tables.schema import Schema

UNRANKED = 10**6
OTHER_NAMES = "other names stand between it and the result, so it may belong to another table"
BEFORE_NAME = "it stands before its row’s name, so this may be no row"
NOT_UNDER = "it does not stand under its heading"
UNHEADED = "its column has no known heading, and could be another field's"


def settle_rivals(columns: Sequence[Column], schema: Schema) -> dict[int, list[Column]]:
    """The columns of each field. A cell is taken from the first of them that has one in its row."""
    by_field = {column.field: [column] for column in columns if column.field is not None}
    for at, (own,) in list(by_field.items()):
        others = [each for each in columns if each.field is None and _fits(each, at, schema)]
        if at == schema.stub:
            by_field[at] = _names(own, others, by_field[schema.key][0], schema)
        else:
            by_field[at] += [each for each in others if each.heads(at) and not _share_rows(own, each)]
            own.rivals = _rivals(own, [each for each in others if each not in by_field[at]], columns, schema)
            own.doubt = _doubt(own, columns, schema)
        for column in by_field[at]:
            column.field = at
    return by_field


def _fits(column: Column, at: int, schema: Schema) -> bool:
    texts = [text_of(cell) for cell in column.cells if cell]
    if any(each.fields and at not in each.fields for each in column.headings) or not (texts or column.heads(at)):
        return False
    least = ANY_TEXT if schema.kinds[at] == "text" else LIKELY
    return 2 * sum(likeness(schema.fields[at].shape, text) >= least for text in texts) >= len(texts)


def _share_rows(one: Column, other: Column) -> bool:
    return any(first and second for first, second in zip(one.cells, other.cells, strict=True))


def _names(own: Column, others: Sequence[Column], key: Column, schema: Schema) -> list[Column]:
    """By the template's order of headings. Else a Latin abbreviation, which is the same in any language."""
    if not schema.is_laboratory:
        return [own, *(each for each in others if each.heads(schema.stub) and not _share_rows(own, each))]
    rivals = [
        own,
        *(each for each in others if each.right <= key.left and (each.heads(schema.stub) or not each.headings)),
    ]
    all_headed = all(each.heads(schema.stub) for each in rivals)

    def rank(column: Column) -> tuple[float, ...]:
        texts = [text_of(cell) for cell in column.cells if cell]
        latin = 2 * sum(text.isascii() for text in texts) > len(texts) or not any(map(_has_chinese, texts))
        heading = min((each.rank for each in column.headings if schema.stub in each.fields), default=UNRANKED)
        return heading if all_headed else 0, not latin, -round(4 * len(texts) / len(column.cells)), column.left

    return sorted(rivals, key=rank)


def _has_chinese(text: str) -> bool:
    return any("\u4e00" <= character <= "\u9fff" for character in text)


def _rivals(own: Column, others: Sequence[Column], columns: Sequence[Column], schema: Schema) -> list[Column]:
    """Those that stand as well under its heading, with no column of another field between."""
    assert own.field is not None
    if schema.kinds[own.field] in ("text", "unit", "flag", "range"):
        return []
    walls = [each.left for each in columns if each.field not in (None, own.field, schema.field_of("flag"))]
    first = next(each.left for each in columns if each.field == schema.stub)
    return [
        each
        for each in others
        if each.heads(own.field) >= own.heads(own.field) and each.left > first
        if not any(min(each.left, own.left) < wall < max(each.left, own.left) for wall in walls)
    ]


def _doubt(own: Column, columns: Sequence[Column], schema: Schema) -> str:
    at = own.field
    assert at is not None
    stub = next(each for each in columns if each.field == schema.stub)
    if at == schema.key and own.left < stub.left and not stub.heads(schema.stub):
        return BEFORE_NAME
    if own.heads(at):
        return ""
    if own.headings and schema.wants_heading(at, headed=True):
        return f"it stands under “{own.headings[0].span.text}”, which is not one of its headings"
    if at == schema.key and any(each.heads(at) and each.field is None and each.boxes for each in columns):
        return NOT_UNDER
    if schema.is_laboratory:
        key = next(each for each in columns if each.field == schema.key)
        between = (each for each in columns if key.left < each.left < own.left and each.field is None)
        return OTHER_NAMES if any(not each.headings and _holds_names(each, schema) for each in between) else ""
    placed = {each.field for each in columns}
    absent = [field for field in schema.named if field not in placed and schema.kinds[field] != "text"]
    return UNHEADED if schema.kinds[at] != "text" and any(_fits(own, field, schema) for field in absent) else ""


def _holds_names(column: Column, schema: Schema) -> bool:
    names = [text_of(cell) for cell in column.cells if cell]
    return len(set(names)) == len(names) > 1 and _fits(column, schema.stub, schema)
