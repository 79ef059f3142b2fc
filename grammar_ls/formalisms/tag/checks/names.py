"""Checks a TAG's files for names that are defined twice, unknown, or probably mistyped.

The checks work on `PlacedResult`s. Each is an XML element's offset in its file, and the result of
reading that element, whose spans are relative to the offset. A link is a coreference variable,
which makes two feature values the same.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, islice

from grammar_ls.core.references import MAX_SUGGESTIONS
from grammar_ls.core.symbols import SymbolKind
from grammar_ls.formalisms.tag.formats.reader import PlacedResult
from grammar_ls.formalisms.tag.model.symbols import CATEGORY_LINK_ROLE, LINK, VALUE
from grammar_ls.text.diagnostics import Diagnostic, error, warning
from grammar_ls.text.messages import closest_name
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span

_NUMBER = re.compile(r"\d+")


def check_duplicate_names(
    noun: str, names: Iterable[tuple[int, tuple[str, Span]]], text: Text
) -> Iterator[Diagnostic]:
    """Report every definition of a name after the first.

    Each element of `names` is an offset, and a name with its span relative to that offset.
    """
    first_offsets: dict[str, int] = {}
    for offset, (name, span) in names:
        if name not in first_offsets:
            first_offsets[name] = offset + span.start
        elif name:
            line = text.position(first_offsets[name]).line + 1
            message = f"there is already a {noun} '{name}', on line {line}"
            yield error("duplicate-name", span.shifted(offset), message)


def add_suggestions(
    unknown_names: Iterable[tuple[Diagnostic, str]], candidates: Collection[str]
) -> list[Diagnostic]:
    """Return the diagnostics about unknown names, adding "did you mean" to the first few."""
    remaining = iter(unknown_names)
    with_suggestions = [
        diagnostic.with_suggestion(name, candidates)
        for diagnostic, name in islice(remaining, MAX_SUGGESTIONS)
    ]
    return with_suggestions + [diagnostic for diagnostic, _ in remaining]


def check_single_links(scope: Sequence[PlacedResult]) -> Iterator[Diagnostic]:
    """Report each link that occurs only once in its scope, which is a tree, a set or a word."""
    links = [
        occurrence
        for offset, result in scope
        if result.has_links
        for occurrence in result.occurrences_at(offset)
        if occurrence.kind is LINK
    ]
    counts = Counter(link.name for link in links)
    for link in links:
        # A single link in place of a category is not reported, since it means "any category".
        if counts[link.name] == 1 and link.role != CATEGORY_LINK_ROLE:
            message = f"the link '{link.name}' occurs only once, so it shares nothing"
            yield warning("single-link", link.span, message).with_suggestion(link.name, counts)


def check_rare_names(
    results: Sequence[PlacedResult], other_files: Iterable[PlacedResult] = ()
) -> Iterator[Diagnostic]:
    """Report each feature or value that occurs only once and resembles a more common name.

    A value is compared only with other values of the same feature, and is no typo if another
    feature has it repeatedly. The names in `other_files` are counted, but not reported.
    """
    all_results = (*results, *other_files)
    counts = Counter(chain.from_iterable(result.feature_uses for _, result in all_results))
    common: dict[tuple[SymbolKind, str], list[str]] = defaultdict(list)
    for (kind, feature, name), count in counts.most_common():
        if count > 1:
            common[kind, feature].append(name)

    established = {(kind, name) for (kind, _), names in common.items() for name in names}
    rare = {
        (kind, feature, name)
        for kind, feature, name in counts
        if (kind, feature) in common and (kind, name) not in established
    }
    for offset, result in results:
        if rare.isdisjoint(result.feature_uses):
            continue
        for kind, name, span, _, feature in result.occurrences:
            if (kind, feature, name) not in rare:
                continue
            intended = closest_name(name, common[kind, feature])
            # Names that differ only in a number, such as `arg3` and `arg2`, are not typos.
            if intended and _NUMBER.sub("0", intended) != _NUMBER.sub("0", name):
                diagnostic = _rare_name_warning(kind, name, feature, span.shifted(offset))
                yield diagnostic.with_correction(intended)


def _rare_name_warning(kind: SymbolKind, name: str, feature: str, span: Span) -> Diagnostic:
    if kind is not VALUE:
        return warning("rare-feature", span, f"the {kind.noun} '{name}' occurs only here")
    return warning("rare-value", span, f"{feature or 'a value'} is '{name}' only here")
