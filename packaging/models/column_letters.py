"""Invents letters with and without a staff list beside them, as OCR leaves them once their spaces are collapsed."""

import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from random import Random

from scanward.columns.splits import SplitPage, Tokens
from scanward.columns.tokens import traits

PARTS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
MISREAD = {"e": "c", "l": "1", "o": "0", "m": "rn", "i": "í", "h": "b", "a": "o"}
TAGS = {"first": "FIRST", "last": "LAST", "phone": "TEL", "number": "REF"}

OPEN_ENDED = ("first", "last", "role", "letterhead", "contact", "reference")

Column = list[Tokens]


class Letter:
    """One invented letter. `sentences` are mixed into the body, whose own stock of phrases is small."""

    def __init__(self, language: str, random: Random, sentences: Sequence[str] = ()) -> None:
        self._parts, self._random, self._sentences = PARTS[language], random, sentences
        self._tagged, self._typewritten = random.random() < 0.25, random.random() < 0.3
        self._noise = random.choice((0, 0, 0.02, 0.08))
        # A new hospital's letterhead has words never seen, so most letters draw part of theirs from running text.
        self._novelty = random.choice((0, 0.5, 0.9, 1))

    def two_columns(self) -> SplitPage:
        random, head = self._random, self._some("letterhead", 1, 4)
        left, right = self._staff(), self._body(random.randint(42, 85))
        rows: list[tuple[Tokens, Tokens]] = []
        if random.random() < 0.4:
            left, head = [line for line in left if line], [line for line in head if line]
        match random.randrange(5):
            case 0:
                rows.append((tuple(token for line in head for token in line), ()))
            case 1:
                right, left = [*head, (), *right], [()] * random.randint(0, 6) + left
            case 2:
                left = [*head, *left]
            case _:
                left, right = [*head, (), *left], [()] * random.randint(0, 5) + right
        rows += _side_by_side(left, right, random.choice((1, 1, 1.2, 0.9, 0.8, 0.7)))
        if random.random() < 0.25:
            rows += [(line, ()) for line in self._some("footer", 1, 1)]
        if random.random() < 0.4:  # Many readers drop blank lines.
            rows = [row for row in rows if any(row)]
        return self._split_page(rows)

    def one_column(self) -> SplitPage:
        random = self._random
        lines = [*self._some("letterhead", 0, 4), *self._some("doctor", 0, 2), *self._some("contact", 0, 2), ()]
        body = self._body(random.randint(55, 110))
        kind = random.random()
        if kind < 0.2:  # A later page.
            lines, body = [], body[len(body) // 3 :]
        elif kind < 0.4:  # A report of results.
            body = self._some("reference", 2, 5) + self._some("result", 6, 20) + body[-random.randint(1, 6) :]
        return self._split_page([(line, ()) for line in lines + body + self._some("footer", 0, 1)])

    def _staff(self) -> Column:
        column: Column = []
        for _ in range(self._random.randint(2, 6)):
            colon = self._random.choice(("", "", ":", " :"))
            column += self._wrapped(self._fill("{role}") + colon, 30)
            column += [*self._some("doctor", 0, 3), *self._some("contact", 0, 1), ()]
        return column

    def _body(self, width: int) -> Column:
        random = self._random
        column = [*self._some("reference", 1, 4), (), *self._some("greeting", 1, 1), ()]
        for _ in range(random.randint(1, 4)):
            column += self._some("heading", 1, 1) if random.random() < 0.25 else []
            column += self._wrapped(" ".join(self._sentence() for _ in range(random.randint(1, 4))), width)
            column += [*(self._some("item", 1, 3) if random.random() < 0.25 else []), ()]
        return [*column, *self._some("closing", 1, 1), (), *self._some("doctor", 1, 1), *self._some("post", 0, 1)]

    def _sentence(self) -> str:
        if self._sentences and self._random.random() < 0.7:
            return self._random.choice(self._sentences)
        return self._fill("{sentence}")

    def _some(self, part: str, fewest: int, most: int) -> Column:
        return [tuple(self._fill(f"{{{part}}}").split()) for _ in range(self._random.randint(fewest, most))]

    def _fill(self, pattern: str) -> str:
        return re.sub(r"\{(\w+)\}", lambda match: self._pick(match[1]), pattern)

    def _pick(self, part: str) -> str:
        number = self._random.randint
        if self._tagged and part in TAGS:
            return f"{TAGS[part]}-{number(100, 4000)}"
        if part in OPEN_ENDED and self._random.random() < self._novelty:
            return self._novel(part)
        if part in self._parts:
            entries = self._parts[part]
            entry = self._fill(self._random.choice(entries.split() if isinstance(entries, str) else entries))
            return entry.upper() if part in ("last", "letterhead", "role") and number(0, 5) == 0 else entry
        return {
            "n": str(number(1, 12)),
            "day": str(number(1, 28)),
            "year": str(number(1991, 2025)),
            "number": str(number(1000, 99999)),
            "initial": self._random.choice("ABCDEFGHJLMPRS") + ".",
            # Ranges that are kept for fiction.
            "phone": self._random.choice((f"0113 496 0{number(100, 999)}", f"01 99 00 {number(10, 99)} 20")),
            "result": self._fill("{test} {n}.{n} mmol/L ({n} - {n})") if part == "result" else "",
        }[part]

    def _novel(self, part: str) -> str:
        random = self._random
        if part in ("first", "last"):
            names = self._parts["last"].split()
            return str(random.choice(names)[:3] + random.choice(names)[-random.randint(2, 4) :])
        source = random.choice(self._sentences or self._parts["sentence"])
        words = [word for word in source.lower().split() if word.isalpha() and len(word) > 4] or ["service"]
        phrase = random.choices(words, k=random.choice((1, 2, 2) if part in ("role", "letterhead") else (1, 1, 2)))
        if len(phrase) == 2 and random.random() < 0.35:
            phrase.insert(1, self._fill("{link}"))
        text = " ".join(phrase)
        text = random.choice((text.capitalize(), text.capitalize(), text.capitalize(), text.title()))
        if part == "contact":
            return random.choice((self._fill(f"{text} {{phone}}"), text.lower(), self._fill("{first} {last}")))
        if part == "reference":
            return self._fill(text + random.choice((": {number}", " {date}", " : {patient}", " {number}")))
        return text.upper() if random.random() < (0.4 if part == "letterhead" else 0.1) else text

    def _wrapped(self, text: str, width: int) -> Column:
        column: Column = [()]
        used = 0.0
        for token in text.split():
            length = len(token) + 1 if self._typewritten else traits(token).width
            if used and used + length > width:
                column.append(())
                used = 0
            column[-1] += (token,)
            used += length
        return column

    def _split_page(self, rows: list[tuple[Tokens, Tokens]]) -> SplitPage:
        lines = tuple(tuple(map(self._misread, left + right)) for left, right in rows)
        return SplitPage(lines, tuple(len(left) for left, _ in rows))

    def _misread(self, token: str) -> str:
        if self._random.random() >= self._noise:
            return token
        letter = self._random.choice(token)
        return token.replace(letter, MISREAD.get(letter, letter), 1)


def _side_by_side(left: Column, right: Column, left_spacing: float) -> list[tuple[Tokens, Tokens]]:
    """Lines that are nearly level become one, as a reader would join them."""
    rows: dict[float, tuple[Tokens, Tokens]] = {number: ((), line) for number, line in enumerate(right)}
    for number, line in enumerate(left):
        height = number * left_spacing
        level = round(height)
        if abs(height - level) < 0.33 and not rows.get(level, ((), ()))[0]:
            rows[level] = line, rows.get(level, ((), ()))[1]
        elif line:
            rows[height] = line, ()
    return [rows[height] for height in sorted(rows)]
