"""What a rule demands of each attribute, so that a failed match can be put into words.

The parser never goes by this. It has only the regular expression, which says yes or no.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.rules.model import Rule, Tag
from grammar_ls.formalisms.rules.perl.operators import quoted
from grammar_ls.formalisms.rules.perl.patterns import Sort
from grammar_ls.formalisms.rules.source.shapes import Shape, Sketch, admits
from grammar_ls.text.spans import Span

_admits = lru_cache(10_000)(admits)


class Slot(NamedTuple):
    """An attribute of one of the nodes that a rule takes."""

    part: int
    name: str


class _Demand(NamedTuple):
    slot: Slot
    pattern: str
    """`\\0` stands for the value of `model`."""
    model: Slot | None = None


class Breach(NamedTuple):
    slot: Slot
    """With no name, the node has the wrong attributes, or has them in the wrong order."""
    wanted: str
    model: Slot | None = None
    """The attribute that it fails to agree with."""


class Demands:
    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self._operator = rule.expression.operator
        self.sketch = Sketch(self._operator)
        self.parts = [shape for shape in self.sketch.takes if not shape.is_optional]
        self._demands = [list(self._read(part)) for part in range(len(self.parts))]

    def allows(self, part: int, category: str) -> bool:
        shape = self.parts[part]
        names = tuple(name.text for name in shape.categories)
        return not names or category in names or (shape.is_prefix and category.startswith(names))

    def breaches(self, tags: Sequence[Tag]) -> list[Breach]:
        """Those of the last of these nodes, which are the first that the rule would take."""
        part = len(tags) - 1
        shape, values = self.parts[part], dict(tags[part].attributes)
        if not _has_layout(shape, tuple(values)):
            return [Breach(Slot(part, ""), " ".join(shape.layout))]
        found = []
        for slot, pattern, model in self._demands[part]:
            copied = dict(tags[model.part].attributes).get(model.name, "") if model else ""
            if not _admits(pattern.replace("\0", quoted(copied)), values.get(slot.name, "")):
                found.append(Breach(slot, pattern, model))
        return found

    def sets(self, name: str) -> bool:
        """Whether the right side gives an attribute its value itself, and does not copy it."""
        values = (v for n, _, v in (self.sketch.makes or self.parts[0]).attributes if n == name)
        return any(value and self.sketch.literal(value) is not None for value in values)

    def _read(self, part: int) -> Iterator[_Demand]:
        shape = self.parts[part]
        references = {
            piece.span.shifted(self._operator.left.start): group.span.shifted(
                self._operator.left.start
            )
            for piece in self._operator.pattern.pieces
            if piece.sort is Sort.REFERENCE and (group := self._operator.pattern.referent(piece))
        }
        for name, span, value in shape.attributes if shape.is_ordered else ():
            slot = Slot(part, name)
            if span in references:
                if model := self._slot_in(references[span], part, name):
                    yield _Demand(slot, "\0", model)
            elif value:
                pattern = self._operator.source[slice(*value)]
                inner = [each for each in references if value.start <= each.start < value.end]
                if not inner:
                    yield _Demand(slot, pattern)
                elif len(inner) == 1 and (model := self._slot_in(references[inner[0]], part)):
                    start, end = inner[0].shifted(-value.start)
                    yield _Demand(slot, f"{pattern[:start]}(?:\0){pattern[end:]}", model)

    def _slot_in(self, group: Span, last: int, name: str | None = None) -> Slot | None:
        """The attribute that a group holds, or whose value it is."""
        for part, shape in enumerate(self.parts[: last + 1]):
            for each in shape.attributes:
                holds = each.name == name and group.start <= each.span.start < group.end
                if holds or (name is None and each.value == group):
                    return Slot(part, each.name)
        return None


def spelt(pattern: str) -> str:
    """A value that is demanded, for a message."""
    return f"'{pattern}'" if re.fullmatch(r"[\w-]*", pattern) else f"/{pattern}/"


def _has_layout(shape: Shape, names: tuple[str, ...]) -> bool:
    return not shape.is_ordered or shape.fits(names)
