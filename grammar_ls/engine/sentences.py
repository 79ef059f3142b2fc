"""Running one of several sentences, so that a limit which stops it does not stop the others."""

from typing import NamedTuple

from grammar_ls.core.grammar import Grammar, Outcome
from grammar_ls.errors import LimitError


class SentenceResult(NamedTuple):
    """The outcome of a sentence, and the warnings that go with it."""

    outcome: Outcome
    warnings: tuple[str, ...] = ()


def run_sentence(grammar: Grammar, sentence: str) -> SentenceResult:
    """Run a sentence. If it is too ambiguous for a parser's limits, its outcome is undecided.

    A matcher still raises `LimitError`, which for it means that the grammar needs correcting.
    """
    try:
        return SentenceResult(grammar.run(sentence))
    except LimitError as error:
        if not grammar.is_parser:
            raise
        outcome = Outcome(sentence, accepted=False, truncated=True, results=[])
        return SentenceResult(outcome, (str(error),))
