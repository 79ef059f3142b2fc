"""The job `generate`, and the other questions that take sentences from a grammar."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from random import Random

from grammar_ls.engine.loading import Loader, able
from grammar_ls.errors import LimitError
from grammar_ls.language.abilities import Generated, Generating
from grammar_ls.language.deadline import Deadline
from grammar_ls.language.debugging import Rule
from grammar_ls.language.grammar import Grammar
from grammar_ls.language.trees import read_tree
from grammar_ls.text.disk import shown
from grammar_ls.workspace.snapshot import Snapshot

PATIENCE_SECONDS = 10.0
"""How long a search goes on without finding a new sentence."""
MOST_REPEATS = 200
"""After so many random sentences in a row that are not new, the language is taken to be used up."""
MOST_SENTENCES = 100_000
MOST_PHRASES = 5


def generate(
    files: Snapshot, loader: Loader, tree: str | None = None, seed: int | None = None
) -> Generated:
    """The sentences of a tree; or else the shortest ones, or with a seed random ones."""
    grammar = loader.load(files)
    if tree is not None:
        return able(grammar, Generating, "generate from a tree", files).generate(read_tree(tree))

    timeout = files.options.timeout
    whole = Deadline(timeout, shown(files.path))
    patience = Deadline(min(timeout or PATIENCE_SECONDS, PATIENCE_SECONDS), shown(files.path))
    found: list[str] = []
    try:
        for sentence in accepted(grammar, patience, None if seed is None else Random(seed)):
            if len(found) == (files.options.limit or MOST_SENTENCES):
                return Generated(found, True)
            found.append(sentence)
            patience.renew()
            whole.check()
    except LimitError as failure:
        if patience.remaining and whole.remaining != 0:  # The formalism gave up, and says why.
            return Generated(found, True, str(failure))
        if found:
            return Generated(found, True, "the search was stopped; the language may be endless")
        return Generated([], True, "no sentence was found in time; the language may be empty")
    return Generated(found, False, None if found else "the grammar accepts no sentence")


def accepted(
    grammar: Grammar,
    deadline: Deadline,
    chance: Random | None = None,
    through: Rule | None = None,
) -> Iterator[str]:
    """Distinct sentences that a plain run accepts. Raises `LimitError` if the search gives up."""
    seen: set[str] = set()
    repeats = 0
    for candidate in grammar.debugger.sentences(deadline, chance, through):
        deadline.check()
        repeats = repeats + 1 if candidate in seen else 0
        if chance and repeats > MOST_REPEATS:
            return
        if not repeats:
            seen.add(candidate)
            if grammar.run(candidate).accepted:
                yield candidate


def sentence_using(files: Snapshot, loader: Loader, path: Path, offset: int) -> str | None:
    """A short sentence that uses the rule at an offset of one of the grammar's files."""
    grammar = loader.load(files)
    rule = _rule_at(grammar, path, offset)
    deadline = Deadline(files.options.timeout / 2, shown(files.path))
    with suppress(LimitError):
        for sentence in accepted(grammar, deadline, through=rule) if rule else ():
            is_one_line = len(sentence.splitlines()) == 1
            if is_one_line and rule in grammar.debugger.rules_used(sentence):
                return sentence
    return None


def phrases(files: Snapshot, loader: Loader, offset: int) -> list[str]:
    """A few that the rule at an offset of the file accepts."""
    grammar = loader.load(files)
    found: dict[str, None] = {}
    if rule := _rule_at(grammar, files.path, offset):
        every = grammar.debugger.phrases(rule, Deadline(1, shown(files.path)))
        with suppress(LimitError):
            for phrase in islice(every, 20 * MOST_PHRASES):
                found[phrase] = None
                if len(found) == MOST_PHRASES:
                    break
    return list(found)


def _rule_at(grammar: Grammar, path: Path, offset: int) -> Rule | None:
    here = (
        rule
        for rule in grammar.debugger.rules
        if rule.location.path == path and rule.extent.holds(offset)
    )
    return min(here, key=lambda rule: rule.extent.width, default=None)
