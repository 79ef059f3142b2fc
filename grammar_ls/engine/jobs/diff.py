"""The job `diff`: sentences that two versions of a grammar treat differently.

Where the formalism can decide equivalence, it gives witnesses, which are inputs on which the two
versions differ. Both versions run these and the sentences of their test files. Otherwise this is
differential testing: both versions run the test sentences, and sentences generated from each
version, and variants of those at the edges of what changed (see `engine.boundary_cases`).
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, count, islice, permutations
from pathlib import Path
from random import Random
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Rule
from grammar_ls.core.grammar import Grammar, Outcome, Progress
from grammar_ls.core.options import LIMIT, TIMEOUT, Stage
from grammar_ls.engine.boundary_cases import Changes, find_changes, interleave, vary_sentences
from grammar_ls.engine.job import CommandJob, JobContext
from grammar_ls.engine.jobs.generate import IDLE_TIMEOUT_SECONDS, accepted_sentences
from grammar_ls.engine.loading import load
from grammar_ls.engine.suites import is_suite, suites_using
from grammar_ls.errors import FileError, InvalidGrammarError, LimitError, UsageError
from grammar_ls.formalisms import all_formalisms, all_options
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import pluralize
from grammar_ls.workspace.snapshot import Snapshot

# How many sentences each version is asked for.
SHORTEST_SENTENCES = 100
RANDOM_SENTENCES = 200
SENTENCES_PER_RULE = 4
SENTENCES_PER_EDITED_RULE = 60

MAX_SEARCH_SECONDS = 2.0
"""The time allowed for a large search. A smaller search gets a share in proportion to its size."""

_EXTRA_TIME_SHARE = 0.05
"""What is added to each search's share of that time, so that small searches can get started."""

SEEDS_PER_SEARCH = 2
"""How many sentences of each search are varied at the edges of what changed."""
MAX_SEEDS = 16
MAX_VARIANTS = 3000
MAX_VARIANTS_SECONDS = 4.0
MAX_BOUNDARY_WORDS = 50
"""How many words each version's formalism may add to those of the changed text."""
MAX_PARSED_COPIES = 8
"""How often a variant may repeat its tokens if it is to be parsed, which is slow for long ones."""
MAX_MATCHED_COPIES = 64

_COMMON_RESULT_FIELDS = ("start", "end", "output", "annotated", "semantics")


class Difference(NamedTuple):
    """The outcomes of one sentence in the old and in the new version."""

    old: Outcome
    new: Outcome

    @property
    def kind(self) -> str:
        """`gained` or `lost` if only one version accepts the sentence, and otherwise `changed`."""
        if self.old.accepted == self.new.accepted:
            return "changed"
        return "gained" if self.new.accepted else "lost"


@dataclass(frozen=True)
class Comparison:
    """How two versions of a grammar differ."""

    differences: Sequence[Difference]
    """The differences that were found, shortest sentence first."""
    exact: bool
    """Whether finding no difference proves that the versions are equivalent."""
    searched: int
    """How many sentences were tried."""
    longest: int
    """The number of words in the longest sentence that was tried."""
    truncated: bool
    """Whether the option `limit` or `timeout` ended the search."""
    notes: Sequence[str] = ()
    """Warnings about what could not be compared, such as a file that is not in git."""

    def to_json(self) -> dict[str, object]:
        return {
            "differences": [
                {"input": old.input, "old": old.to_json(), "new": new.to_json()}
                for old, new in self.differences
            ],
            "exact": self.exact,
            "searched": self.searched,
            "longest": self.longest,
            "truncated": self.truncated,
            "notes": list(self.notes),
        }


@dataclass(frozen=True)
class DiffJob(CommandJob[Comparison]):
    """Compares two grammars. The first of the context's targets is the newer one.

    The second target is the older grammar. Without one, the older grammar is the first target's
    version in git's HEAD.
    """

    name = "diff"
    progress_title = "Comparing"

    def run(self, context: JobContext) -> Comparison:
        new = _load_version(context.files, context)
        if len(context.targets) > 1:
            old = _load_version(context.files.for_grammar(context.targets[1]), context)
            return _compare(old, new, context.progress)
        return _compare_with_head(new, context)

    def to_json(self, result: Comparison) -> object:
        return result.to_json()

    def summarize(self, result: Comparison) -> list[str]:
        total = pluralize(len(result.differences), "difference")
        heading = f"{total} (truncated)" if result.truncated else total
        return [heading, *(difference.old.input for difference in result.differences)]

    def notes(self, result: Comparison) -> Sequence[str]:
        return result.notes


class _Version(NamedTuple):
    """One of the two grammars that are compared."""

    grammar: Grammar
    files: Snapshot
    """The snapshot with the grammar's path and options, through which nothing else was read."""
    test_sentences: list[str]

    @property
    def input_paths(self) -> list[Path]:
        """The files that the grammar has read so far."""
        return list(self.files.view.read_paths)


def _load_version(target: Snapshot, context: JobContext) -> _Version:
    """Compile the grammar that a grammar file or a test file stands for."""
    files = context.resolve_grammar(target)
    suites = [target.path] if is_suite(target.path, target) else []
    sentences = [
        case.sentence.text
        for path in (*suites, *suites_using(files.path, files))
        for case in files.document_as(path, SuiteDocument).cases
    ]
    files = files.refreshed()
    # Here `limit` counts differences, but a run also applies it to analyses, and truncated analyses
    # cannot be compared. So the runs get at least the default limit; 0 means no limit.
    limit = files.options.limit
    grammar = load(files.with_overrides({LIMIT.name: limit and max(limit, LIMIT.default)}))
    return _Version(grammar, files, sentences)


def _compare_with_head(new: _Version, context: JobContext) -> Comparison:
    # Every command imports this module, and only this function needs to run git.
    from tempfile import TemporaryDirectory

    from grammar_ls.workspace.git import CommittedFiles

    # On Windows, the copy of a database cannot be deleted while the grammar has it open.
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        head = CommittedFiles(new.files.path, Path(scratch))
        # A test file that has not been committed gives its header to both versions.
        target = context.files if head.is_committed(context.files.path) else new.files
        if not head.is_committed(target.path):
            name = display_path(target.path)
            raise UsageError(f"{name}: it is not in git's HEAD; name the old version too")
        try:
            old = _load_version(target.with_view(head.view()), context)
        except (InvalidGrammarError, FileError) as error:
            if not head.hidden_paths:
                raise InvalidGrammarError(f"in git's HEAD: {error}") from None
            head.show_new_files()  # The old version needs a file that was never committed.
            old = _load_version(target.with_view(head.view()), context)
        comparison = _compare(old, new, context.progress)

    notes = [
        f"{display_path(path)} is not in git's HEAD, so both versions read it as it is now"
        for path in sorted(head.shared_paths.intersection(old.input_paths))
    ]
    notes += (
        f"{display_path(path)} is not in git's HEAD, so the old version runs without it"
        for path in sorted(head.hidden_paths.intersection(new.input_paths))
    )
    return replace(comparison, notes=[*notes, *comparison.notes])


class _Trials:
    """The sentences that both versions have run so far, and the differences among them."""

    def __init__(self, old: Grammar, new: Grammar) -> None:
        self._old = old
        self._new = new
        self.tried: set[str] = set()
        self.differences: list[Difference] = []
        self.partial_differences: list[Difference] = []
        """Variants that both versions reject, and in which they find different matches.

        They mostly repeat another difference, so they are reported only if there is no other.
        """
        self.incomparable_count = 0
        """How many sentences had results that a limit cut short."""

    def run(self, sentence: str, *, is_variant: bool = False) -> None:
        """Run a sentence through both versions, unless it has been run, and record a difference."""
        if sentence in self.tried:
            return
        self.tried.add(sentence)
        old, new = self._old.run(sentence), self._new.run(sentence)
        if _outcomes_differ(old, new):
            is_partial = is_variant and not (old.accepted or new.accepted)
            (self.partial_differences if is_partial else self.differences).append(
                Difference(old, new)
            )
        elif not is_variant:
            self.incomparable_count += old.truncated or new.truncated


def _compare(old: _Version, new: _Version, progress: Progress) -> Comparison:
    options, name = new.files.options, display_path(new.files.path)
    deadline = Deadline(options.timeout, name)
    witnesses = None
    with suppress(LimitError):
        # Half of the time is kept for a search, in case the exact comparison does not finish.
        half_time = Deadline(options.timeout / 2, name)
        witnesses = old.grammar.debugger.witnesses(new.grammar.debugger, half_time)

    trials = _Trials(
        old.grammar.comparable_with(new.grammar), new.grammar.comparable_with(old.grammar)
    )
    # Witnesses compare the compiled grammars, and know nothing of the options that they run with.
    is_exact = witnesses is not None and _run_options(old) == _run_options(new)
    was_stopped = False
    try:
        for sentence in witnesses or ():
            trials.run(sentence)
        # If no run confirms a witness, there is a difference that is still to be found.
        is_exact &= bool(trials.differences) == bool(witnesses)
        candidates = chain(
            map(_Candidate, [*old.test_sentences, *new.test_sentences]),
            () if is_exact else _generated_candidates(old, new, deadline, progress),
        )
        for sentence, is_variant in candidates:
            trials.run(sentence, is_variant=is_variant)
            if was_stopped := not is_exact and 0 < options.limit <= len(trials.differences):
                break
    except LimitError:
        was_stopped = True
        is_exact &= not witnesses or bool(trials.differences)

    differences = sorted(
        trials.differences or trials.partial_differences,
        key=lambda difference: (len(difference.old.input), difference.old.input),
    )
    listed = differences[: options.limit or None]
    notes = []
    if trials.incomparable_count and not is_exact:
        sentences = pluralize(trials.incomparable_count, "sentence")
        notes.append(f"the results of {sentences} were truncated, and so were not compared")
    return Comparison(
        listed,
        exact=is_exact,
        searched=len(trials.tried),
        longest=max((len(sentence.split()) for sentence in trials.tried), default=0),
        truncated=was_stopped or len(listed) < len(differences),
        notes=notes,
    )


def _run_options(version: _Version) -> list[object]:
    """Return the values of the options that take effect only when the grammar is run."""
    options = (option for option in all_options().values() if option.stage is Stage.RUN)
    return [version.files.options[option] for option in options if option not in (LIMIT, TIMEOUT)]


def _outcomes_differ(old: Outcome, new: Outcome) -> bool:
    """Return whether only one outcome is accepted, or both are complete and differ in results."""
    if old.is_undecided or new.is_undecided:
        return False
    if old.accepted != new.accepted:
        return True
    return not (old.truncated or new.truncated) and _comparable(old) != _comparable(new)


def _comparable(outcome: Outcome) -> set[tuple[str, ...]]:
    """Return the results without the fields that may differ freely, such as derivations."""
    added = (name for formalism in all_formalisms() for name in formalism.result_fields)
    names = (*_COMMON_RESULT_FIELDS, *added)
    results = (result.to_json() for result in outcome.results)
    return {tuple(str(result.get(name)) for name in names) for result in results}


class _Candidate(NamedTuple):
    """A sentence for both versions to run."""

    sentence: str
    is_variant: bool = False
    """Whether it was made by varying another sentence, so that neither version may accept it."""


class _Search(NamedTuple):
    """A request to generate `size` sentences from one version of the grammar."""

    grammar: Grammar
    through: Rule | None
    """The rule that the sentences must use, if any."""
    is_random: bool
    size: int


def _generated_candidates(
    old: _Version, new: _Version, deadline: Deadline, progress: Progress
) -> Iterator[_Candidate]:
    """Yield the formalism's own candidates, then each stage of searches with its variants."""
    half_time = deadline.portion(0.5)
    likely = old.grammar.debugger.likely_witnesses(new.grammar.debugger, half_time)
    yield from map(_Candidate, _take(likely, SHORTEST_SENTENCES))

    # A generator may analyse the whole grammar before its first sentence, which takes longer than
    # one search is allowed. So each version is first asked for one sentence, with more time.
    for version in (old, new):
        first = _take(accepted_sentences(version.grammar, Deadline(IDLE_TIMEOUT_SECONDS, "")), 1)
        yield from map(_Candidate, first)

    changes = _collect_changes(old, new)
    max_copies = MAX_PARSED_COPIES if new.grammar.is_parser else MAX_MATCHED_COPIES
    stages = _plan_searches(old, new)
    numbers, total = count(), sum(map(len, stages))
    for searches in filter(None, stages):
        seeds: dict[str, None] = {}
        for (grammar, through, is_random, size), number in zip(searches, numbers, strict=False):
            deadline.check()
            progress(number / total)
            share = min(size / SENTENCES_PER_EDITED_RULE + _EXTRA_TIME_SHARE, 1)
            search_deadline = Deadline(MAX_SEARCH_SECONDS * share, "")
            rng = Random(number) if is_random else None
            sentences = _take(accepted_sentences(grammar, search_deadline, rng, through), size)
            seeds |= dict.fromkeys(sentences[:SEEDS_PER_SEARCH])
            yield from map(_Candidate, sentences)
        if changes.words or changes.characters:
            variants = vary_sentences(list(seeds)[:MAX_SEEDS], changes, max_copies)
            variants_deadline = Deadline(MAX_VARIANTS_SECONDS, "")
            for variant in islice(variants, MAX_VARIANTS):
                deadline.check()
                if not variants_deadline.remaining:
                    break
                yield _Candidate(variant, is_variant=True)


def _collect_changes(old: _Version, new: _Version) -> Changes:
    """Return what the changed text mentions, with the words that the formalism adds."""
    changes = find_changes(old.files, old.input_paths, new.files, new.input_paths)
    sources = [changes.words]
    for one, other in permutations([old.grammar.debugger, new.grammar.debugger]):
        words = one.boundary_words(other, Deadline(MAX_SEARCH_SECONDS, ""))
        sources.append(_take(words, MAX_BOUNDARY_WORDS))
    return changes._replace(words=list(dict.fromkeys(interleave(sources))))


def _plan_searches(old: _Version, new: _Version) -> list[list[_Search]]:
    """Return the searches in two stages. Edited rules come first, since time may run out."""
    old_texts, new_texts = _rule_texts(old), _rule_texts(new)
    edited, general, unedited = [], [], []
    for grammar, texts, other_texts in (
        (old.grammar, old_texts, set(new_texts.values())),
        (new.grammar, new_texts, set(old_texts.values())),
    ):
        general.append(_Search(grammar, None, False, SHORTEST_SENTENCES))
        general.append(_Search(grammar, None, True, RANDOM_SENTENCES))
        for rule, text in texts.items():
            if text in other_texts:
                unedited.append(_Search(grammar, rule, True, SENTENCES_PER_RULE))
            else:
                edited.append(_Search(grammar, rule, False, SENTENCES_PER_EDITED_RULE))
                edited.append(_Search(grammar, rule, True, SENTENCES_PER_EDITED_RULE))
    return [edited, [*general, *unedited]]


def _rule_texts(version: _Version) -> dict[Rule, str]:
    """Return the source text of each rule, with its white space normalised."""

    def text_of(rule: Rule) -> str:
        if not rule.extent.width:  # The rule is from a compiled file, which has no text.
            return rule.name
        return " ".join(version.files.text(rule.location.path)[rule.extent].split())

    return {rule: text_of(rule) for rule in version.grammar.debugger.rules}


def _take(sentences: Iterator[str], size: int) -> list[str]:
    """Return the first sentences of a search, or as many as it finds before it gives up."""
    taken: list[str] = []
    with suppress(LimitError):
        taken.extend(islice(sentences, size))
    return taken
