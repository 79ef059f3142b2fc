"""The job `generate`, and the jobs that find examples of one rule for the editor."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from random import Random

from grammar_ls.core.capabilities import Generated, GeneratesFromTree
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Rule
from grammar_ls.core.grammar import Grammar
from grammar_ls.core.trees import parse_penn
from grammar_ls.engine.job import CommandJob, Job, JobContext
from grammar_ls.engine.loading import require_capability
from grammar_ls.errors import LimitError
from grammar_ls.text.disk import display_path
from grammar_ls.workspace.snapshot import Snapshot

IDLE_TIMEOUT_SECONDS = 10.0
"""How long a search may go on without finding a new sentence."""
LOOKAHEAD_SECONDS = 1.0
"""How long the search goes on after the last sentence that is wanted, to see if there are more."""
MAX_REPEATS = 200
"""After this many repeated random sentences in a row, sampling stops."""
MAX_SENTENCES = 100_000
"""The most sentences that are generated if the option `limit` is 0."""
MAX_PHRASES = 5
"""How many example phrases of a rule the editor shows in a hover."""
MAX_PHRASE_CANDIDATES = 100
PHRASES_TIMEOUT_SECONDS = 1


@dataclass(frozen=True)
class GenerateJob(CommandJob[Generated]):
    """Generates the sentences of a tree, random sentences, or else the shortest sentences."""

    name = "generate"
    progress_title = "Generating"
    option_arguments = ("limit",)

    tree: str | None = None
    """A tree in Penn brackets."""
    seed: int | None = None
    """The seed for random sentences; `None` for the shortest sentences."""

    def run(self, context: JobContext) -> Generated:
        grammar, files = context.load()
        if self.tree is None:
            return _generate(grammar, files, None if self.seed is None else Random(self.seed))
        generator = require_capability(grammar, GeneratesFromTree, "generate from a tree", files)
        return generator.generate(parse_penn(self.tree))

    def to_json(self, result: Generated) -> object:
        return result._asdict()

    def summarize(self, result: Generated) -> list[str]:
        lines = [*result.sentences, *(["(truncated)"] if result.truncated else [])]
        return lines or ["no sentences"]


def _generate(grammar: Grammar, files: Snapshot, rng: Random | None) -> Generated:
    timeout, name = files.options.timeout, display_path(files.path)
    overall_deadline = Deadline(timeout, name)
    idle_deadline = Deadline(min(timeout or IDLE_TIMEOUT_SECONDS, IDLE_TIMEOUT_SECONDS), name)
    limit = files.options.limit or MAX_SENTENCES
    sentences: list[str] = []
    try:
        for sentence in _all_sentences(grammar, idle_deadline, rng):
            if len(sentences) == limit:
                return Generated(sentences, True, grammar.debugger.generation_note)
            sentences.append(sentence)
            idle_deadline.restart()
            if len(sentences) == limit:
                idle_deadline.shorten(LOOKAHEAD_SECONDS)
            overall_deadline.check()
    except LimitError as error:
        if len(sentences) == limit:
            return Generated(sentences, True, grammar.debugger.generation_note)
        if idle_deadline.remaining and overall_deadline.remaining != 0:
            # There was time left, so the formalism reached a limit of its own, which it names.
            return Generated(sentences, True, str(error))
        cause = grammar.debugger.generation_note
        if sentences:
            cause = cause or "the language may be endless"
            return Generated(sentences, True, f"the search was stopped; {cause}")
        cause = cause or "the language may be empty"
        return Generated([], True, f"no sentence was found in time; {cause}")
    return Generated(sentences, False, None if sentences else "the grammar accepts no sentence")


def _all_sentences(grammar: Grammar, deadline: Deadline, rng: Random | None) -> Iterator[str]:
    """Yield random sentences, if `rng` is given, and then the others from the shortest on.

    Sampling prefers short sentences, so it can run dry although the language goes on. Only the
    enumeration can show that no sentence is left.
    """
    sampled = set()
    for sentence in accepted_sentences(grammar, deadline, rng) if rng else ():
        sampled.add(sentence)
        yield sentence
    yield from (other for other in accepted_sentences(grammar, deadline) if other not in sampled)


def accepted_sentences(
    grammar: Grammar,
    deadline: Deadline,
    rng: Random | None = None,
    through: Rule | None = None,
) -> Iterator[str]:
    """Yield the grammar's sentences without repeats: shortest first, or at random with `rng`.

    The debugger generates candidates, and each is run to confirm that the grammar accepts it.
    `through` asks for sentences that use one rule. Raises `LimitError` if the search gives up.
    """
    seen: set[str] = set()
    repeats = 0
    for candidate in grammar.debugger.generate_sentences(deadline, rng, through):
        deadline.check()
        repeats = repeats + 1 if candidate in seen else 0
        if rng and repeats > MAX_REPEATS:
            return
        if not repeats:
            seen.add(candidate)
            outcome = grammar.run(candidate)
            if outcome.is_undecided:
                raise LimitError(f"{deadline.subject}: a limit stopped the run of '{candidate}'")
            if outcome.accepted:
                yield candidate


@dataclass(frozen=True)
class ExampleSentenceJob(Job[str | None]):
    """Finds a short sentence that uses the rule at an offset in one of the grammar's files."""

    file: Path
    offset: int

    def run(self, context: JobContext) -> str | None:
        grammar, files = context.load()
        rule = _rule_at(grammar, self.file, self.offset)
        if rule is None:
            return None
        deadline = Deadline(files.options.timeout / 2, display_path(files.path))
        with suppress(LimitError):
            for sentence in accepted_sentences(grammar, deadline, through=rule):
                is_one_line = len(sentence.splitlines()) == 1
                if is_one_line and rule in grammar.debugger.rules_used(sentence):
                    return sentence
        return None


@dataclass(frozen=True)
class ExamplePhrasesJob(Job[list[str]]):
    """Finds a few phrases that are accepted by the rule at an offset in the grammar's file."""

    offset: int

    def run(self, context: JobContext) -> list[str]:
        grammar, files = context.load()
        phrases: dict[str, None] = {}
        if rule := _rule_at(grammar, files.path, self.offset):
            deadline = Deadline(PHRASES_TIMEOUT_SECONDS, display_path(files.path))
            candidates = grammar.debugger.generate_phrases(rule, deadline)
            with suppress(LimitError):
                for phrase in islice(candidates, MAX_PHRASE_CANDIDATES):
                    phrases[phrase] = None
                    if len(phrases) == MAX_PHRASES:
                        break
        return list(phrases)


def _rule_at(grammar: Grammar, path: Path, offset: int) -> Rule | None:
    """Return the innermost rule whose text contains an offset."""
    enclosing = (
        rule
        for rule in grammar.debugger.rules
        if rule.location.path == path and rule.extent.contains(offset)
    )
    return min(enclosing, key=lambda rule: rule.extent.width, default=None)
