"""Marks on drawn forms, in many hands and scans: `python tests/benchmarks/drawn_marks.py [SEED [FORM ...]]`.

Each template is made from boxes drawn on one filled-in page, which is also its only sample. A question whose marks are
a correction, two answers or a miss counts as wrong unless it is asked about.
"""

import random
import sys
from collections import Counter
from pathlib import Path

import cv2
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from pen_forms import BLACK, BLUE, PENCIL, RED, Form, Hand, scanned, template_for
from scanward.extraction.marks.reading import read_marks
from scanward.extraction.pen.page import PenPage
from scanward.extraction.samples.fitting import fit_to
from scanward.extraction.samples.making import FilledPage, make_sample
from scanward.extraction.samples.pictures import RegistrationImage, sample_at, sample_url
from scanward.extraction.samples.places import places_of

SYMPTOMS = ("Cough", "Fever", "Rash", "Swollen ankles")
FORMS = {
    "boxes": lambda: Form().grid(9),
    "tight": lambda: Form().grid(12, step=30, pitch=44),
    "ruled": lambda: Form(ink=130).grid(9, "round", striped=True, ruled=True),
    "bubbles": lambda: Form().grid(12, "oval", step=34, pitch=56, lettered=True),
    "digits": lambda: Form().grid(9, "digit", striped=True),
    "cells": lambda: Form().grid(9, "cell", ruled=True),
    "intake": lambda: (
        Form(800)
        .line("Sex:", ("Male", "Female"))
        .line("Do you smoke?", ("Yes", "No", "Stopped"), "round")
        .line("Any allergies?", ("Yes", "No"), "word")
        .line("Which side?", ("Left", "Right", "Both"), "word")
        .list("Symptoms (tick all that apply)", SYMPTOMS)
        .lone("I agree to be contacted")
    ),
}
SCANS = ("scan", "coarse", "fax", "copy", "photo", "photo", "scan", "photo")


def filled(form, name, seed, how, *, troubles=True):
    """The page, and for each question its answer, what was drawn, and whether it must be asked about."""
    chance = random.Random(seed)
    colour = chance.choice((BLUE, BLACK, RED) + (PENCIL, PENCIL) * (how not in ("fax", "copy")))
    hand = Hand(form, seed, colour, chance.uniform(1.5, 3), chance.uniform(0.7, 1.5))
    styles = {"bubbles": ("fill", "fill", "cross"), "cells": ("cross", "tick", "slash")}
    habit = chance.choice(styles.get(name, ("cross", "tick", "tick", "slash", "ring", "fill")))
    truths = []
    for question in form.questions:
        names, style = list(question.options), "ring" if question.ringed else habit
        count = chance.randrange(len(names) + 1) if question.kind != "one" else int(chance.random() > 0.12)
        chosen = sorted(chance.sample(names, count), key=names.index)
        spare = [question.options[each] for each in names if each not in chosen]
        trouble = chance.choice(("scribble", "two", "beside", "dot", "through", "through", *[""] * 18)) * troubles
        trouble *= bool(spare) and question.kind == "one" and (bool(chosen) or trouble in ("through", "dot"))
        for box in (question.options[each] for each in chosen):
            hand.mark(
                box.moved(-1.1 * box.width, 0) if trouble == "beside" else box,
                "cross" if trouble == "beside" else style,
            )
        if trouble in ("scribble", "two", "dot", "through"):
            drawn = {"two": style, "through": "cross"}.get(trouble, trouble)
            hand.mark(chance.choice(spare), drawn, 0.1 if trouble == "through" else 1)
        text = "+".join(chosen) or "no" * (question.kind == "box")
        truths.append((text, f"{style} {trouble} {colour}", trouble in ("scribble", "two", "beside")))
    return hand.done(), truths


def read_pages(name, seed):
    """For each question of each page: the page's scan, the question's truth, and its value or None."""
    form = FORMS[name]()
    first, _ = filled(form, name, seed, "scan", troubles=False)
    template = template_for(form, first, "rows" * (name == "cells"))
    sample = sample_at(sample_url(make_sample(template, [FilledPage(form.page, first)]).image))
    places = places_of(template, sample.width, sample.height)
    paths = [item.name for item in template.root.shape.items if item.name]
    for number, how in enumerate(SCANS):
        image, truths = filled(form, name, 100 * seed + number + 1, how)
        image = scanned(image, how, 100 * seed + number)
        fit = fit_to(sample, RegistrationImage(image), places.boxes)
        values = read_marks(PenPage(template, image, fit, np.eye(3))) if fit else {}
        yield from ((how, truth, values.get(path)) for truth, path in zip(truths, paths, strict=True))


def counted(truth, value):
    text, _, doubtful = truth
    asked, right = value is None or value.status != "ok", value is not None and value.text == text
    if doubtful:
        return Counter(doubtful=1, missed=not asked and not (right and "beside" in truth[1]))
    return Counter(plain=1, right=right, asked=asked, silent=not right and not asked)


def main(seed=1, *names):
    cv2.setNumThreads(1)
    total = Counter()
    for name in names or FORMS:
        tally = sum((counted(truth, value) for _, truth, value in read_pages(name, int(seed))), Counter())
        print(name, dict(tally))
        total += tally
    print("all", dict(total))


if __name__ == "__main__":
    main(*sys.argv[1:])
