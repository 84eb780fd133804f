"""The part of the type check that concerns tables and their columns."""

from collections.abc import Sequence

from scanward.odl.mistakes import mistake_in
from scanward.odl.resolve import Placed, is_choice
from scanward.odl.tree import Formula, Item, Struct, Template, Variable

FEWEST_COLUMNS = 2
_A_TABLE = 'Write it like this: { text test under("Test"); float result under("Result"); }[] rows table;'


def is_column(item: Item) -> bool:
    """Whether an item can be a table's column. One without a name is passed over."""
    return not item.repeated and (isinstance(item.shape, Variable) or (is_choice(item.shape) and bool(item.name)))


def check_tables(template: Template, placed: Sequence[Placed]) -> None:
    for item in (*template.definitions, template.root):
        if item.table or item.headings or item.spanning or item.exceptions or item.endings:
            raise mistake_in(item, "this option cannot stand on a definition", "Put it on an item in the source.")
    items = {(): template.root, **{each.address: each.item for each in placed}}
    for each in placed:
        item, holder = each.item, items[each.address[:-1]]
        if item.table:
            _check_table(each, holder)
        if (item.exceptions or item.endings) and not item.table:
            raise mistake_in(item, "except and until belong on a table", _A_TABLE)
        if (item.headings or item.spanning) and not holder.table:
            raise mistake_in(item, "only a table's column can have this option", _A_TABLE)


def _check_table(placed: Placed, holder: Item) -> None:
    table = placed.item
    if not table.repeated or not isinstance(table.shape, Struct):
        raise mistake_in(table, "only a list of structs can be a table", _A_TABLE)
    if len(placed.address) > 2 or holder.repeated or not isinstance(holder.shape, Struct):
        raise mistake_in(table, "this table lies too deep", "Put it in the source struct, or in one group there.")
    if len(placed.address) == 2 and holder.shape.items[-1] is not table:
        raise mistake_in(table, "a table must end its group", "Put what follows it in a group of its own.")
    columns = [item for item in table.shape.items if not isinstance(item.shape, Formula)]
    for column in columns:
        if not is_column(column) or column.zone:
            hint = 'Give a heading like this: under("Result")'
            raise mistake_in(column, "a table holds only fields, with no zones", hint)
        if column.spanning and (column.headings or column.shape != Variable("text") or not column.name):
            raise mistake_in(
                column, "only a named text with no heading can be spanning", "Write: text section spanning;"
            )
    if sum(column.spanning for column in columns) > 1:
        raise mistake_in(table, "a table has only one spanning field", "Remove the other.")
    if sum(bool(column.name) and not column.spanning for column in columns) < FEWEST_COLUMNS:
        raise mistake_in(table, "a table needs two named columns", "For one, write a plain list: text[] lines;")
