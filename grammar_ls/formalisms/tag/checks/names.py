"""Names that are taken twice, unknown, or probably mistyped."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice

from grammar_ls.formalisms.tag.model.kinds import FEATURE, VALUE
from grammar_ls.language.references import MOST_SUGGESTIONS
from grammar_ls.language.symbols import Kind, Occurrence
from grammar_ls.text.diagnostics import Diagnostic, error, nearest, warning
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span

Placed = tuple[int, Sequence[Occurrence]]
"""The names in an element, and where their spans count from."""

_NUMBER = re.compile(r"\d+")


def duplicates(noun: str, names: Iterable[tuple[str, Span]], text: Text) -> Iterator[Diagnostic]:
    first: dict[str, Span] = {}
    for name, span in names:
        if name and first.setdefault(name, span) != span:
            line = text.position(first[name].start).line + 1
            message = f"there is already a {noun} '{name}', on line {line}"
            yield error("duplicate-name", span, message)


def suggest(faults: Iterable[tuple[Diagnostic, str]], known: Collection[str]) -> list[Diagnostic]:
    """Add "did you mean" to the first faults, each of which comes with its unknown name."""
    rest = iter(faults)
    first = [fault.suggesting(name, known) for fault, name in islice(rest, MOST_SUGGESTIONS)]
    return first + [fault for fault, _ in rest]


def rare_names(own: Sequence[Placed], others: Iterable[Placed] = ()) -> Iterator[Diagnostic]:
    """The features, and the values of a feature, that occur once and are near a common one."""
    counts = Counter(
        (each.kind, each.role, each.name) for _, names in (*own, *others) for each in names
    )
    common: dict[tuple[Kind, str], list[str]] = defaultdict(list)
    for (kind, feature, name), count in counts.most_common():
        if kind in (FEATURE, VALUE) and count > 1:
            common[kind, feature].append(name)

    for start, names in own:
        for kind, name, span, _, feature in names:
            if counts[kind, feature, name] == 1 and (near := common.get((kind, feature))):
                # `arg3` is no slip for `arg2`.
                meant = nearest(name, near)
                if meant and _NUMBER.sub("0", meant) != _NUMBER.sub("0", name):
                    yield _rare(kind, name, feature, span.shifted(start)).correcting_to(meant)


def _rare(kind: Kind, name: str, feature: str, span: Span) -> Diagnostic:
    if kind is FEATURE:
        return warning("rare-feature", span, f"the feature '{name}' occurs only here")
    return warning("rare-value", span, f"{feature} is '{name}' only here")
