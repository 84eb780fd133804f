"""One LALR grammar for both syntaxes, and its errors in plain words."""

from functools import cache

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from scanward.errors import OdlError
from scanward.odl.syntax.lexing import IDENTIFIER, NUMBER, pieces

Node = Tree[Token]

NESTING_LIMIT = 32
"""Of groups in groups, and of operations in operations."""
_DEEPEST_NODE = 5 * NESTING_LIMIT
MISSING_SEMICOLON = "Is a ; missing at the end of the line before?"

# What follows an item's head is a run of suffixes that `building` gives a meaning, so no option is a reserved word.
_GRAMMAR = rf"""
start: (_statement ";"+)* _statement?
_statement: page | sample | definition | root
page: "page" NUMBER ("x" | "*") NUMBER
sample: _SAMPLE STRING
definition: [SOURCE] (STRUCT | UNION) _name group _suffix*
root: group _suffix*
formula: comparison

group: "{{" (_member (SEMICOLON+ | COMMA | BAR))* _member? "}}"
_member: item | let | check | marks | tick_box
item: (STRING | nothing | group | skip | comparison) _suffix*
let: _LET _name EQUAL comparison _suffix*
check: _CHECK comparison _suffix*
marks: (ONE_OF | ANY_OF) options _suffix*
options: "{{" (option (SEMICOLON+ | COMMA | BAR))* option? "}}"
option: STRING (score | place)*
tick_box: _TICK_BOX _name (score | _suffix)*
score: _SCORE sum
nothing: "(" ")"
skip: SKIP sum
_suffix: _name | setting | place | arguments | brackets | size
size: SIZE
setting: NAME STRING
place: NAME zone
brackets: "[" "]"
arguments: "(" (_argument ("," _argument)*)? ")"
_argument: sum | STRING | zone
zone: "<" sum "," sum "," sum "," sum ">"

?comparison: sum | sum (LESS | GREATER | EQUAL | RELATION) sum -> operation
?sum: product | sum (PLUS | MINUS) product -> operation
?product: atom | product (TIMES | DIVIDED) atom -> operation
?atom: NUMBER | LENGTH | path | "-" atom -> negation | "(" comparison ")"
path: _name ("." _name)*
_name: NAME | QUOTED

SOURCE: "source"
STRUCT: "struct"
UNION: "union"
SEMICOLON: ";"
COMMA: ","
BAR: "|"
LESS: "<"
GREATER: ">"
EQUAL: "="
PLUS: "+"
MINUS: "-"
TIMES: "*"
DIVIDED: "/" | "%"
RELATION.2: "<=" | ">=" | "!=" | "==" | "≤" | "≥" | "≠"
_SAMPLE.2: /sample(?=\s*")/
_LET.2: /let(?=\s+[\w`])/
_CHECK.2: /check\b(?!\s*\(\s*(int|float|money|text|pattern|date|time)\s*[,)])/
ONE_OF.2: /one\s+of(?=\s*\{{)/
ANY_OF.2: /any\s+of(?=\s*\{{)/
_TICK_BOX.2: /tick\s+box(?=\s+[\w`])/
_SCORE.2: /score(?=\s+[-0-9.])/
SKIP.2: /[hv]skip\b/
LENGTH.2: /{NUMBER} *(pixels?|px|w|h)\b|({NUMBER} *)?\\[stn]/
SIZE: /[0-9]+ *[x*] *[0-9]+/
NUMBER: /{NUMBER}/
STRING: /"(\\.|[^"\\\n])*"/
QUOTED: /`[^`\n]*`/
NAME: /{IDENTIFIER}/
%ignore /\s+/
"""

_STRAY_HINTS = {
    "'": 'Text goes in double quotes: "HR".',
    "‘": 'Text goes in double quotes: "HR".',
    "\\": "The lengths with a backslash are \\s, \\t and \\n.",
    ":": 'Text printed on the page goes in double quotes: "HR:".',
}
_EXPECTED_HINTS = (
    ("SOURCE", "A template looks like this: source struct name { ... };"),
    ("STRUCT", "After source comes struct or union."),
    ("_LET", 'An item belongs here, such as "HR" or int heart_rate.'),
    ("_SCORE", 'An option looks like this: "Often" score 2 at <left, top, right, bottom>;'),
    ("SEMICOLON", "An item ends with ;"),
    ("RSQB", "A list is marked by [] with nothing between."),
    ("NUMBER", "A number or a name belongs here."),
    ("X", "Write the size like this: page 2480 x 3508;"),
    ("LBRACE", "A { belongs here."),
    ("NAME", "A name belongs here; one with spaces or signs goes in `backquotes`."),
    ("RPAR", "A comma or ) belongs here."),
    ("COMMA", "A zone has four lengths: <left, top, right, bottom>."),
    ("GREATER", "A zone has four lengths and ends with >."),
    ("EQUAL", "Write it like this: let name = a + b;"),
)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start=["start", "formula"], propagate_positions=True, regex=True)


def position(node: Node | Token) -> tuple[int, int]:
    return (node.line or 1, node.column or 1) if isinstance(node, Token) else (node.meta.line, node.meta.column)


def mistake(node: Node | Token, problem: str, hint: str = "") -> OdlError:
    return OdlError(problem, *position(node), hint)


def parse_code(code: str, rule: str = "start") -> Node:
    """The syntax tree of `lexing.plain_code`, shallow enough to walk by recursion."""
    try:
        tree = _parser().parse(code, rule)
    except UnexpectedCharacters as error:
        raise _stray(error.char, error.line, error.column) from None
    except UnexpectedToken as error:
        raise _unexpected(code, error) from None
    level = [tree]
    for _ in range(_DEEPEST_NODE):
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
    if level:
        raise too_deep(position(level[0]))
    return tree


def too_deep(place: tuple[int, int]) -> OdlError:
    return OdlError("this is nested too deeply", *place, f"Groups and operations may nest {NESTING_LIMIT} deep.")


def _stray(character: str, line: int, column: int) -> OdlError:
    if character in '"“”„«`':
        return OdlError("this quote is never closed", line, column, "Close it on the same line.")
    shown = character if character.isprintable() else f"the character U+{ord(character):04X}"
    hint = _STRAY_HINTS.get(character, "Text printed on the page goes in double quotes.")
    return OdlError(f"{shown} has no meaning here", line, column, hint)


def _unexpected(code: str, error: UnexpectedToken) -> OdlError:
    token: Token = error.token
    expected = error.accepts or error.expected
    hint = next((hint for terminal, hint in _EXPECTED_HINTS if terminal in expected), "")
    if token.type == "$END":
        if (brace := _open_brace(code)) is not None:
            line, column = code.count("\n", 0, brace) + 1, brace - code.rfind("\n", 0, brace)
            return OdlError("this { is never closed", line, column, "Add the } that ends the group.")
        return mistake(token, "the text ends too early", hint)
    if "SEMICOLON" in expected:
        before = code[: token.start_pos].rpartition("\n")[2].split()
        if not before or (token.type == "LBRACE" and before[0] in ("source", "struct", "union")):
            hint = MISSING_SEMICOLON
        elif token.type in ("MINUS", "DIVIDED", "DOT"):
            hint = "A name with spaces or signs goes in `backquotes`."
    return mistake(token, f"{token[:30]} is not expected here", hint)


def _open_brace(code: str) -> int | None:
    opened = []
    for piece in pieces(code):
        if piece.text == "{":
            opened.append(piece.start)
        elif piece.text == "}" and opened:
            opened.pop()
    return opened[-1] if opened else None
