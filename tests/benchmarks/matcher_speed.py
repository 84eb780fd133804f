"""How the matcher's time grows with the page and the template: `python tests/benchmarks/matcher_speed.py`."""

import random
import string
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from drawing import typeset
from extracting import extract
from scanward.odl.parser import parse


def form(words, fields):
    """A page of invented words and numbers, ten a line, with labelled values among them."""
    chance = random.Random(words + fields)

    def word():
        return "".join(chance.choices(string.ascii_lowercase, k=chance.randint(3, 9)))

    lines = [
        " ".join(word() if chance.random() < 0.8 else str(chance.randrange(999)) for _ in range(10))
        for _ in range(words // 10)
    ]
    groups = []
    for number, row in enumerate(sorted(chance.sample(range(len(lines)), fields))):
        label = f"{word().title()} {word()}"
        lines[row] = f"{label} : {number + 10} ms      " + " ".join(lines[row].split()[5:])
        groups.append(f'{{ "{label}"; int(0, 999) f{number}; "ms"; }};')
    return parse(f"source struct form {{ {' '.join(groups)} }};"), typeset("\n".join(lines))


print("| Words | Fields | Processor time |\n|---:|---:|---:|")
for words, fields in ((1000, 30), (2000, 30), (4000, 30), (1000, 60)):
    template, page = form(words, fields)
    times = []
    for _ in range(5):
        start = time.process_time()
        values = extract([template], page).values
        times.append(time.process_time() - start)
    assert [value.text for value in values] == [str(number + 10) for number in range(fields)]
    print(f"| {words:,} | {fields} | {1000 * sorted(times)[2]:.0f} ms |")
