"""How well each method labels documents that it has not learned from."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from scanward.labels.labeller import LabelledPage, Labeller, Method, train
from scanward.labels.logic import Gains
from scanward.labels.splits import Levels


@dataclass(frozen=True)
class Assessment:
    """For each method, how often each (true, proposed) pair of labels came up."""

    pairs: dict[Method, Counter[tuple[str, str]]] = field(default_factory=dict)

    @property
    def blocks(self) -> int:
        return max((pairs.total() for pairs in self.pairs.values()), default=0)

    def add(self, model: Labeller, pages: Iterable[LabelledPage]) -> None:
        for page in pages:
            for method in model.methods:
                pairs, proposals = self.pairs.setdefault(method, Counter()), model.propose(page.blocks, method)
                pairs.update((true, found.label) for true, found in zip(page.labels, proposals, strict=True) if true)

    def error(self, method: Method) -> float:
        return sum(count for (true, found), count in self.pairs[method].items() if true != found) / max(self.blocks, 1)

    def text(self, method: Method) -> str:
        """The error of every method, and precision and recall of one."""
        pairs = self.pairs[method]
        wanted, found = (Counter(pair[side] for pair in pairs.elements()) for side in (0, 1))
        width = max(map(len, ["label", *wanted]))
        lines = [f"{'method':9} {'error':>6}"]
        lines += [f"{each.value:9} {self.error(each):6.1%}  {each.description}" for each in self.pairs]
        lines += ["", f"{'label':{width}}  blocks  precision  recall  ({method.value})"]
        for label, count in sorted(wanted.items()):
            right = pairs[label, label]
            precision = f"{right / found[label]:.1%}" if found[label] else "-"
            lines.append(f"{label:{width}}  {count:6}  {precision:>9}  {right / count:6.1%}")
        return "\n".join(lines)


def cross_validate(
    pages: Sequence[LabelledPage], folds: int, levels: Levels | None = None, edits: Gains | None = None
) -> Assessment:
    """Needs labels in two documents at least."""
    documents = list(dict.fromkeys(page.document for page in pages if any(page.labels)))
    assessment = Assessment()
    for fold in range(min(folds, len(documents))):
        held = set(documents[fold::folds])
        model = train([page for page in pages if page.document not in held], levels).with_gains(edits or {})
        assessment.add(model, (page for page in pages if page.document in held))
    return assessment


def learning_curve(
    pages: Sequence[LabelledPage], method: Method, edits: Gains | None = None
) -> list[tuple[int, float]]:
    """The share of blocks right in every third document, against the number of other documents learned from."""
    documents = list(dict.fromkeys(page.document for page in pages if any(page.labels)))
    held = set(documents[1::3])
    others = [document for document in documents if document not in held]
    points = []
    for size in sorted({max(len(others) // part, 1) for part in (8, 4, 2, 1)}) if held else ():
        assessment = Assessment()
        model = train([page for page in pages if page.document in others[:size]]).with_gains(edits or {})
        assessment.add(model, (page for page in pages if page.document in held))
        points.append((size, 1 - assessment.error(method)))
    return points
