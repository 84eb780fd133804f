"""A template as canonical surface syntax. Parsing what is printed gives the same tree."""

from collections.abc import Iterable
from decimal import Decimal

from scanward.odl.formulas import print_expression
from scanward.odl.handwriting import handwriting_words
from scanward.odl.resolve import is_choice
from scanward.odl.syntax.arguments import KINDS, LENGTH_DECIMALS
from scanward.odl.syntax.lexing import is_identifier, write_pattern, write_string
from scanward.odl.syntax.table_syntax import WORD_LISTS
from scanward.odl.tree import (
    EVERY_PAGE,
    NUMBERS,
    ROLE_WORDS,
    Constant,
    Formula,
    Item,
    Length,
    Marks,
    Option,
    PageBreak,
    Reference,
    Skip,
    Struct,
    Template,
    Union,
    Variable,
    Zone,
)

WIDTH = 120
_INDENT = "    "
_WORDS_AFTER_A_SHAPE = ("as", "list", "optional")
_WORDS_THAT_START_AN_ITEM = (*KINDS, "let", "check", "hskip", "vskip")


def print_template(template: Template) -> str:
    header = _comments(template.comments, "")
    if template.page:
        header.append(f"page {template.page[0]} x {template.page[1]};")
    blocks = [_definition(definition, "") for definition in template.definitions]
    blocks.append(_definition(template.root, "source "))
    blocks.append([f"sample {write_string(sample)};" for sample in template.samples])
    return "\n\n".join("\n".join(block) for block in (header, *blocks) if block) + "\n"


def _comments(comments: Iterable[str], indent: str) -> list[str]:
    return [f"{indent}# {line}".rstrip() for comment in comments for line in comment.split("\n")]


def _definition(item: Item, prefix: str) -> list[str]:
    assert isinstance(item.shape, Struct | Union)
    keyword = "struct" if isinstance(item.shape, Struct) else "union"
    return [
        *_comments(item.comments, ""),
        f"{prefix}{keyword} {_name(item.name, _WORDS_THAT_START_AN_ITEM)} {{",
        *(line for child in item.shape.items for line in _lines(child, _INDENT, ";")),
        "}" + "[]" * item.repeated + _options(item) + ";",
    ]


def _lines(item: Item, indent: str, end: str) -> list[str]:
    comments, line = _comments(item.comments, indent), indent + _one_line(item) + end
    if isinstance(item.shape, PageBreak):
        return ["", *comments, line]
    if isinstance(item.shape, Marks) and item.shape.kind != "box" and len(line) > WIDTH:
        options = [f"{indent}{_INDENT}{_option(option)};" for option in item.shape.options]
        return [*comments, f"{indent}{item.shape.kind} of {{", *_filled(options), f"{indent}}}{_suffixes(item)}{end}"]
    if not isinstance(item.shape, Struct | Union) or (len(line) <= WIDTH and not _holds_comments(item)):
        return [*comments, *_wrapped(line, item, indent)]
    count = len(item.shape.items)
    ends = [";"] * count if isinstance(item.shape, Struct) else [" |"] * max(count - 1, 1) + [""]
    inner = [
        line
        for child, child_end in zip(item.shape.items, ends, strict=False)
        for line in _lines(child, indent + _INDENT, child_end)
    ]
    if is_choice(item.shape) and not _holds_comments(item):
        inner = _filled(inner)
    return [*comments, indent + "{", *inner, *_wrapped(indent + "}" + _suffixes(item) + end, item, indent)]


def _filled(lines: list[str]) -> list[str]:
    """Many short alternatives share their lines."""
    filled = lines[:1]
    for line in lines[1:]:
        if len(joined := f"{filled[-1]} {line.lstrip()}") <= WIDTH:
            filled[-1] = joined
        else:
            filled.append(line)
    return filled


def _wrapped(line: str, item: Item, indent: str) -> list[str]:
    """A long line is broken before each list of texts, and within it."""
    lists = _word_lists(item)
    if len(line) <= WIDTH or not lists:
        return [line]
    head, _, end = line.rpartition(" " + " ".join(word for words in lists for word in words))
    lines = [head]
    for first, *others in lists:
        lines.append(indent + _INDENT + first)
        for word in others:
            if len(lines[-1]) + len(word) + len(end) < WIDTH:
                lines[-1] += f" {word}"
            else:
                lines.append(indent + 2 * _INDENT + word)
    return [*lines[:-1], lines[-1] + end]


def _word_lists(item: Item) -> list[list[str]]:
    """Each as the pieces that a line may be broken between."""
    lists = []
    for word, attribute in WORD_LISTS.items():
        if pieces := [f"{write_string(text)}," for text in getattr(item, attribute)]:
            pieces[0] = f"{word}({pieces[0]}"
            lists.append([*pieces[:-1], f"{pieces[-1][:-1]})"])
    return lists


def _holds_comments(item: Item) -> bool:
    return isinstance(item.shape, Struct | Union) and any(c.comments or _holds_comments(c) for c in item.shape.items)


def _one_line(item: Item) -> str:
    match item.shape:
        case Formula(expression) if item.name:
            return f"let {_name(item.name)} = {print_expression(expression)}{_options(item)}"
        case Formula(expression):
            return f"check {print_expression(expression)}"
        case PageBreak(size):
            sized = f" {size[0]} x {size[1]}" if size else ""
            return f"next page{sized}" + " optional" * item.optional + " repeats" * item.repeated
        case Constant(text):
            head = write_string(text) if text else "()"
        case Variable():
            head = _variable(item.shape)
        case Marks("box", (option,)):
            return f"tick box {_name(item.name)}{_score_and_place(option)}{_options(item)}"
        case Marks(kind, options):
            head = f"{kind} of {{ " + "".join(f"{_option(option)}; " for option in options) + "}"
        case Skip(direction, length):
            head = f"{direction}skip({_length(length)})"
        case Reference(name):
            head = _name(name, _WORDS_THAT_START_AN_ITEM)
        case Struct(items):
            head = "{ " + "".join(f"{_one_line(child)}; " for child in items) + "}"
        case Union(items):
            head = "{ " + " | ".join(map(_one_line, items)) + (" | }" if len(items) == 1 else " }")
    return head + _suffixes(item)


def _option(option: Option) -> str:
    return write_string(option.name) + _score_and_place(option)


def _score_and_place(option: Option) -> str:
    score = "" if option.score is None else f" score {print_expression(option.score)}"
    return score + (f" at {_zone(option.at)}" if option.at else "")


def _suffixes(item: Item) -> str:
    reserved: tuple[str, ...] = _WORDS_AFTER_A_SHAPE
    if isinstance(item.shape, Struct | Union) and not is_choice(item.shape):
        reserved = (*reserved, "review")
    elif isinstance(item.shape, Union):
        reserved = (*reserved, "agree")
    return "[]" * item.repeated + (f" {_name(item.name, reserved)}" if item.name else "") + _options(item)


def _name(name: str, reserved: tuple[str, ...] = ()) -> str:
    return name if is_identifier(name) and name not in reserved else f"`{name}`"


def _options(item: Item) -> str:
    mark = item.shape.decimal_mark if isinstance(item.shape, Variable) else ""
    settings = ("decimal", mark), ("unit", item.unit), ("loinc", item.loinc), ("ucum", item.ucum)
    words = [f"{word} {write_string(text)}" for word, text in settings if text]
    words += [ROLE_WORDS[item.role]] if item.role else []
    words += ["table"] * item.table + ["spanning"] * item.spanning
    words += ["continues"] * item.continues + handwriting_words(item)
    words += ["agree"] * item.agree + ["optional"] * item.optional + ["review"] * item.always_review
    words += [f"{word} {_zone(zone)}" for word, zone in (("at", item.at), ("in", item.zone)) if zone]
    if item.on_pages == EVERY_PAGE:
        words.append("on every page")
    elif item.on_pages:
        words.append(f"on pages({', '.join(map(str, item.on_pages))})")
    words += [word for pieces in _word_lists(item) for word in pieces]
    return "".join(f" {word}" for word in words)


def _variable(variable: Variable) -> str:
    if variable.kind == "pattern":
        return f"pattern({write_pattern(variable.pattern)})"
    if variable.kind == "date" and variable.order:
        return f'date("{variable.order}")'
    given: list[Decimal | int | None] = []
    if variable.kind in NUMBERS and (variable.low, variable.high) != (None, None):
        given = [variable.low, variable.high]
    if variable.kind == "float" and (given or (variable.length, variable.precision) != (None, None)):
        given = [variable.length, variable.precision, *given]
    listed = ", ".join("_" if argument is None else f"{Decimal(argument):f}" for argument in given)
    return f"{variable.kind}({listed})" if given else variable.kind


def _zone(zone: Zone) -> str:
    return "<" + ", ".join(_length(side).removesuffix("px") for side in (zone.x0, zone.y0, zone.x1, zone.y1)) + ">"


def _length(length: Length) -> str:
    amount = f"{round(length.amount, LENGTH_DECIMALS) + 0:.{LENGTH_DECIMALS}f}".rstrip("0").rstrip(".")
    return length.unit if amount == "1" and length.unit.startswith("\\") else amount + length.unit
