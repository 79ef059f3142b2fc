"""Comparing a sentence's actual results with those that its test file expects.

A test case is a sentence with the `=>` lines beneath it, which give its expected results. A starred
sentence, marked `*`, must be rejected. A literal line has a backslash before its text, so that its
outer spaces count. A result's spellings, or notations, are the ways in which a test file may write
it: the usual one first and, for a parse tree, the one with features last. A line may
also give the semantics of a parse. Trees and semantics are compared separately, and each only if
the test case lists any.
"""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

from grammar_ls.core.grammar import Outcome
from grammar_ls.core.trees import Analysis, without_outer_brackets
from grammar_ls.suites.syntax import ESCAPE, BodyLine, SuiteCase, format_result
from grammar_ls.text.disk import display_path
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span

MAX_QUOTED = 5

_INVISIBLE_CATEGORIES = ("Cc", "Cf", "Zl", "Zp", "Zs")
"""Unicode's categories of control characters, format characters and separators."""


@dataclass(frozen=True)
class Cause:
    """One reason why a sentence was accepted or rejected, with its location in the grammar."""

    message: str
    path: str
    """The grammar file that the reason is about."""
    line: int
    """The line in that file, counted from 1."""


@dataclass(frozen=True)
class Verdict:
    """The result of testing one sentence of a test file. It passed if `failure` is `None`."""

    line: int
    """The sentence's line in the test file, counted from 1."""
    sentence: str
    accepted: bool
    """Whether the grammar recognises the whole sentence."""
    truncated: bool
    """Whether a limit was reached, so that some results may be missing."""
    results: Sequence[str]
    """The actual results, written as a test file writes them."""
    failure: str | None
    """A message that says why the test failed, or `None` if it passed."""
    expected: Sequence[str] | None
    """The results that the test file lists, or `None` if it has no `=>` under the sentence."""
    starred: bool
    """Whether the sentence is marked with `*`, which means that it must be rejected."""
    reasons: Sequence[Cause] = ()
    """For a failed test, the rules that nearly applied, or the steps that accept the sentence."""

    @property
    def is_unfinished(self) -> bool:
        """Whether a limit was reached before it was known if the grammar accepts the sentence."""
        return self.truncated and not self.accepted and not self.results

    def to_json(self) -> dict[str, object]:
        """Return the verdict as a JSON object, with a key for each attribute."""
        return vars(self) | {"reasons": [asdict(reason) for reason in self.reasons]}

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Verdict":
        """Make a verdict from the result of `to_json`. Any other keys are ignored."""
        values = {key: fields[key] for key in cls.__dataclass_fields__}
        return cls(**values | {"reasons": [Cause(**reason) for reason in fields["reasons"]]})

    @classmethod
    def unfinished(cls, case: SuiteCase, line: int, cause: str) -> "Verdict":
        """Make the failing verdict for a sentence whose run was stopped, as by a timeout."""
        return cls(line, case.sentence.text, False, True, [], cause, *expectations(case))


def expectations(case: SuiteCase) -> tuple[list[str] | None, bool]:
    """Return a verdict's `expected` and `starred`."""
    return [line.text for line in case.expected] if case.results else None, case.is_starred


def evaluate_case(case: SuiteCase, outcome: Outcome, line: int) -> Verdict:
    """Compare an outcome with what a test case expects. `line` is the sentence's line number."""
    spellings = [result.spellings(outcome.input) for result in outcome.results]
    are_analyses = any(isinstance(result, Analysis) for result in outcome.results)
    failures = []
    if outcome.is_undecided:
        return Verdict.unfinished(case, line, "truncated: a limit was reached before any result")
    if case.is_starred and outcome.accepted:
        failures.append("accepted, but it is starred")
    elif not case.is_starred and not case.results and not outcome.accepted:
        failures.append("not accepted")
    comparisons = _compare_parses(case, outcome) if are_analyses else []
    if case.results:
        for comparison in comparisons or [_compare_matches(case.expected, spellings)]:
            failures += _describe_differences(comparison.missing, comparison.unexpected)
        failures += ["the results were truncated"] if outcome.truncated else []

    if failures and outcome.unknown:
        failures.append(format_unknown_words(outcome.unknown))
    if failures:
        failures[:0] = _describe_invisible_characters(case, spellings)

    results = [usual for usual, *_ in spellings]
    if are_analyses:
        results = [result for comparison in comparisons for result in comparison.actual]
    failure = "; ".join(failures) or None
    return Verdict(
        line,
        outcome.input,
        outcome.accepted,
        outcome.truncated,
        results,
        failure,
        *expectations(case),
    )


def describe_unfinished(path: Path, verdicts: Iterable[Verdict]) -> str | None:
    """Return a message about the sentences of a test file that a limit stopped, if any."""
    lines = [verdict.line for verdict in verdicts if verdict.is_unfinished]
    if not lines:
        return None
    others = f", and {len(lines) - 1} more" if len(lines) > 1 else ""
    return f"{display_path(path)}:{min(lines)}: a limit stopped this sentence{others}"


def format_unknown_words(words: Sequence[str]) -> str:
    """Return the message that lists the words that a parser does not know."""
    return f"unknown {'word' if len(words) == 1 else 'words'} {quote_list(words)}"


def _describe_differences(missing: Sequence[str], unexpected: Sequence[str]) -> Iterator[str]:
    if missing:
        yield f"missing {quote_list(missing)}"
    if unexpected:
        yield f"unexpected {quote_list(unexpected)}"


def _describe_invisible_characters(
    case: SuiteCase, spellings: Sequence[Sequence[str]]
) -> Iterator[str]:
    """Name the characters of a failed test that cannot be seen, or that pass for a space.

    They make texts differ that look the same. Each is named once, where it first occurs.
    """
    places = {
        "the sentence": case.sentence.text,
        "an expected result": "".join(line.text for line in case.expected),
        "an actual result": "".join(usual for usual, *_ in spellings),
    }
    named = {" "}
    for place, text in places.items():
        for character in dict.fromkeys(text):
            if character not in named and unicodedata.category(character) in _INVISIBLE_CATEGORIES:
                named.add(character)
                name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip()
                yield f"{place} has the invisible character {name}"


class _Comparison(NamedTuple):
    """How the results of one kind differ from the expected ones, as a test file writes them."""

    actual: list[str]
    missing: list[str]
    unexpected: list[str]


def _compare_parses(case: SuiteCase, outcome: Outcome) -> list[_Comparison]:
    """Compare the trees, the semantics or both, as a test case asks. A bare `=>` asks for both."""
    analyses = [result for result in outcome.results if isinstance(result, Analysis)]
    trees = [analysis.spellings(outcome.input) for analysis in analyses]
    # An atom may contain spaces, which must be normalised as those of an expected line are.
    meanings = [
        [_normalize_spacing(analysis.semantics)] for analysis in analyses if analysis.semantics
    ]
    if not (meanings and case.results):
        return [_compare_analyses(case.expected, trees)]
    tree_lines = [line for line in case.expected if line.text.lstrip().startswith("(")]
    meaning_lines = [line for line in case.expected if line not in tree_lines]
    kinds = ((tree_lines, trees), (meaning_lines, meanings))
    return [
        _compare_analyses(lines, actual) for lines, actual in kinds if lines or not case.expected
    ]


def _compare_analyses(
    expected: Sequence[BodyLine], spellings: Sequence[Sequence[str]]
) -> _Comparison:
    """Compare analyses with the expected lines. Analyses with the same text count once."""
    lines = {_normalize_spacing(to_nfc(line.text)): line for line in expected}
    actual = {to_nfc(notation) for notations in spellings for notation in notations}
    missing = [line.text for tree, line in lines.items() if tree not in actual]
    unexpected = (
        _choose_notation(expected, notations)
        for notations in spellings
        if lines.keys().isdisjoint(map(to_nfc, notations))
    )
    written = (_choose_notation(expected, notations) for notations in spellings)
    return _Comparison(list(dict.fromkeys(written)), missing, list(dict.fromkeys(unexpected)))


def _normalize_spacing(tree: str) -> str:
    return " ".join(without_outer_brackets(tree).split()).replace("( ", "(").replace(" )", ")")


def _choose_notation(expected: Sequence[BodyLine], spellings: Sequence[str]) -> str:
    """Return an analysis with its features if the expected lines have any, and else without."""
    return spellings[-1 if any("[" in line.text for line in expected) else 0]


def _compare_matches(
    expected: Sequence[BodyLine], spellings: Sequence[Sequence[str]]
) -> _Comparison:
    """Compare matches with the expected lines. Each expected line accounts for one match."""
    unexpected = list(spellings)
    missing = []
    # A literal line can match fewer results than a plain one, so literal lines are paired first.
    for line in sorted(expected, key=lambda line: not line.is_literal):
        match = next(
            (notations for notations in unexpected if _line_matches(line, notations)), None
        )
        if match is None:
            missing.append(line.text)
        else:
            unexpected.remove(match)
    actual = [usual for usual, *_ in spellings]
    return _Comparison(actual, missing, [usual for usual, *_ in unexpected])


def _line_matches(line: BodyLine, spellings: Sequence[str]) -> bool:
    """Return whether a line is one of a result's spellings. Outer spaces count if it is literal."""
    return to_nfc(line.text) in (
        to_nfc(text if line.is_literal else text.strip()) for text in spellings
    )


def quote_list(results: Sequence[str]) -> str:
    """Return the first few strings in quotation marks, followed by a count of the rest."""
    listed = ", ".join(f"'{result}'" for result in results[:MAX_QUOTED])
    more = len(results) - MAX_QUOTED
    return f"{listed} and {more} more" if more > 0 else listed


def update_edits(text: Text, case: SuiteCase, verdict: Verdict) -> Iterator[Edit]:
    """Yield the edits that make a failing case expect its actual results, keeping comments.

    A sentence's star is added or removed as needed. Truncated results are never written, because
    they are incomplete.
    """
    if verdict.failure is None or verdict.is_unfinished or (verdict.truncated and case.results):
        return
    sentence = case.sentence
    mark = sentence.mark_span
    if case.is_starred and verdict.accepted:
        looks_marked = not sentence.is_literal and sentence.text.startswith(("*", "#", "=>"))
        yield Edit(mark, ESCAPE if looks_marked or not sentence.span.width else "")
    elif not case.results:
        yield Edit(mark, "* ")

    for index, result in enumerate(case.results):
        if index == 0:
            yield Edit(
                result.line.span, text.newline.join(map(format_result, verdict.results or [""]))
            )
        else:
            previous_line_end = text.line(text.position(result.line.start).line - 1).span.end
            yield Edit(Span(previous_line_end, result.line.span.end), "")
