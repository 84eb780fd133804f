"""A model, and each of its proposals, in words. A reason names only what went into the decision."""

from collections.abc import Iterator, Mapping, Sequence
from textwrap import indent

import numpy as np
from numpy.typing import NDArray

from scanward.labels.chaid import Rule
from scanward.labels.features import Description
from scanward.labels.labeller import Labeller, Method
from scanward.labels.logic import EDGE, Side, Situation, gain_of
from scanward.labels.points import Points
from scanward.labels.schema import Indexes, Matrix, as_matrix

POINTS_PER_LOG_ODDS = 10
SHOWN_RULES, SHOWN_TERMS, LISTED_RULES = 2, 3, 12


def reasons(
    model: Labeller, blocks: Sequence[Description], method: Method, decided: Mapping[int, str] | None = None
) -> list[str]:
    """For each block of a page, what decided the label that `propose` gives it."""
    if not blocks:
        return []
    decided, rows = decided or {}, as_matrix(blocks, model.columns)
    physical = model.physical(blocks, method)
    chosen = model.strengths(physical, method, decided).argmax(1)
    around = [EDGE, *(decided.get(index, model.labels[best]) for index, best in enumerate(chosen)), EDGE]
    met = model.points.met(rows) if model.points and method is Method.POINTS else None
    told = []
    for index, (row, best) in enumerate(zip(rows, chosen, strict=True)):
        label, by_look = model.labels[best], int(physical[index].argmax())
        neighbours = around[index], around[index + 2]
        if by_look != best:
            told.append(_overturned(model, label, model.labels[by_look], physical[index, by_look], neighbours))
            continue
        if model.points and met is not None:
            lines = list(_points_told(model, model.points, blocks[index], met[index], physical[index]))
        elif method is Method.TREES:
            lines = [_sentence(model.trees[best].rule_for(row, model.columns), label, 1)]
        elif method is Method.TREE:
            lines = [_sentence(model.tree.rule_for(row, model.columns), label, best)]
        else:
            vote = model.ensemble([blocks[index]], row[None])[0, best]
            lines = [f"The ensemble gives it {vote:.0%}. This method has no rule to show."]
        if method is not Method.ENSEMBLE and (gains := _gains(model, label, *neighbours)):
            lines.append(f"Logical rules: {gains}.")
        told.append("\n".join(lines))
    return told


def _points_told(
    model: Labeller, points: Points, block: Description, met: NDArray[np.bool_], chances: Matrix
) -> Iterator[str]:
    """The winner's lead over the runner-up, taken apart, after the rules that added most to it."""
    if len(model.labels) == 1:
        yield "It is the only label that the model has seen."
        return
    best, rival = np.argsort(-chances, kind="stable")[:2]
    label = model.labels[best]
    of_rules = POINTS_PER_LOG_ODDS * met * (points.of_rules[:, best] - points.of_rules[:, rival])
    of_terms = POINTS_PER_LOG_ODDS * points.term_sizes(block) * (points.of_terms[:, best] - points.of_terms[:, rival])
    rules, words = of_rules.sum(), of_terms.sum()
    start = POINTS_PER_LOG_ODDS * (points.start[best] - points.start[rival])
    if rules > 0:
        for number in _strongest(of_rules, SHOWN_RULES):
            rule = points.rule(number, model.columns)
            yield _sentence(rule, f"{of_rules[number]:+.1f} for {label}", best)
    if words > max(rules, 0):
        terms = (f"{points.terms[number]} {of_terms[number]:+.1f}" for number in _strongest(of_terms, SHOWN_TERMS))
        yield f"Its words count for more than the rules: {', '.join(terms)}."
    elif rules <= 0:
        yield f"Too little speaks for another label, and {label} is the usual one."
    shares = {"the rules that it meets": rules, "its words": words, "head start": start}
    parts = ", ".join(f"{name} {share:+.0f}" for name, share in shares.items() if round(share))
    lead = f"In all, {label} leads {model.labels[rival]} by {rules + words + start:.0f} points"
    yield f"{lead}: {parts}." if parts else f"{lead}."


def _strongest(points: Matrix, count: int) -> Indexes:
    order = np.argsort(-points, kind="stable")[:count]
    return order[points[order] > 0]


def _overturned(model: Labeller, label: str, rival: str, chance: float, neighbours: tuple[str, str]) -> str:
    gains = [f"{name}: {found}." for name in (label, rival) if (found := _gains(model, name, *neighbours))]
    return "\n".join([f"The logical rules decided; by its look alone it would be {rival} ({chance:.0%}).", *gains])


def rules_text(model: Labeller, method: Method | None = None) -> str:
    """The rules by which a method labels, or those of all methods."""
    sections: list[tuple[str, list[str]]] = []
    if model.points and method in (None, Method.POINTS):
        sections += [
            (f"Rules that give {label} the most points", list(_best_rules(model, model.points, number)))
            for number, label in enumerate(model.labels)
        ]
    if method in (None, Method.TREES, Method.COMBINED):
        sections += [(f"Tree for {label}", list(_own_rules(model, at))) for at, label in enumerate(model.labels)]
    if method in (None, Method.TREE):
        sections.append(("Single tree", list(_single_rules(model))))
    nothing = ["No rule yet: too few blocks tell it from the others."]
    return "\n\n".join(f"{title}\n" + indent("\n\n".join(rules or nothing), "  ") for title, rules in sections)


def _best_rules(model: Labeller, points: Points, label: int) -> Iterator[str]:
    worth = POINTS_PER_LOG_ODDS * points.of_rules[:, label]
    for number in _strongest(worth, LISTED_RULES):
        yield _stacked(points.rule(number, model.columns), f"{worth[number]:+.1f} for {model.labels[label]}", label)


def _own_rules(model: Labeller, number: int) -> Iterator[str]:
    for rule in sorted(model.trees[number].rules(model.columns), key=lambda rule: -rule.counts[1]):
        if rule.conditions and rule.counts[1] > rule.counts[0]:
            yield _stacked(rule, model.labels[number], 1)


def _single_rules(model: Labeller) -> Iterator[str]:
    for rule in sorted(model.tree.rules(model.columns), key=lambda rule: (np.argmax(rule.counts), -sum(rule.counts))):
        best = int(np.argmax(rule.counts))
        yield _stacked(rule, model.labels[best], best)


def _outcome(rule: Rule, label: str, place: int) -> str:
    return f"{label} ({rule.counts[place]} of {sum(rule.counts)} such blocks)"


def _sentence(rule: Rule, label: str, place: int) -> str:
    return f"If {' and '.join(rule.conditions) or 'nothing more is known'}, then {_outcome(rule, label, place)}."


def _stacked(rule: Rule, label: str, place: int) -> str:
    conditions = "\nand  ".join(rule.conditions) or "nothing more is known"
    return f"if   {conditions}\nthen {_outcome(rule, label, place)}"


def _gains(model: Labeller, label: str, before: str, after: str) -> str:
    sides = (
        (Side.BEFORE, before, "first on the page" if before == EDGE else f"after {before}"),
        (Side.AFTER, after, "last on the page" if after == EDGE else f"before {after}"),
    )
    gains = ((words, gain_of(model.gains, Situation(label, side, other))) for side, other, words in sides)
    return ", ".join(f"{words} {gain:+d}" for words, gain in gains if gain)
