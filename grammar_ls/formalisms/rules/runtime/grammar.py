"""A compiled grammar of inflectional rules, which analyses words, parses and proofreads."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.capabilities import Proofreader, ProofreadingMode, TracksDependencies
from grammar_ls.core.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.core.options import MAX_STATES, START, Options
from grammar_ls.core.trees import Analysis
from grammar_ls.errors import InvalidGrammarError, LimitError, UsageError
from grammar_ls.formalisms.rules.debugging.debugger import RulesDebugger
from grammar_ls.formalisms.rules.model.grammar import RulesModel
from grammar_ls.formalisms.rules.model.rule_structure import read_structure
from grammar_ls.formalisms.rules.proofreading.checker import TextChecker
from grammar_ls.formalisms.rules.proofreading.results import CheckedSentence
from grammar_ls.formalisms.rules.runtime.dependencies import DependencyTracker, ParseDependencies
from grammar_ls.formalisms.rules.runtime.morphology import database
from grammar_ls.formalisms.rules.runtime.morphology.analyzer import MorphologicalAnalyzer
from grammar_ls.formalisms.rules.runtime.parsing.chart import (
    AnalyzedWord,
    Chart,
    ChartParser,
    analyze_words,
)
from grammar_ls.formalisms.rules.runtime.parsing.forest import ParseForest
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import MEGABYTE, display_path
from grammar_ls.text.messages import did_you_mean
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Location

_DEFAULT_MODE = ProofreadingMode()


class _ParsedSentence(NamedTuple):
    """The outcome of a sentence, with its chart, which is empty if a word is unknown."""

    outcome: Outcome
    chart: Chart
    is_out_of_time: bool


class RulesGrammar(Grammar, Proofreader, TracksDependencies[ParseDependencies]):
    """A grammar that parses sentences, analyses words and proofreads texts."""

    is_parser = True

    def __init__(self, model: RulesModel, root_location: Location, options: Options) -> None:
        """Compile a model. `root_location` is used in reports about the grammar as a whole."""
        super().__init__(root_location.path, options)
        for entry in model.entries:
            # The checks accept a paradigm that is defined in a file which includes this one. That
            # definition is missing when this file is run alone, so check again here.
            if entry.paradigm and entry.paradigm not in model.paradigms:
                raise InvalidGrammarError(
                    f"{entry.origin}: there is no paradigm '{entry.paradigm}' in {self._name}, "
                    "or in the files that it includes"
                )
        self._model = model
        self._root_location = root_location
        start = options[START]
        self._start_category = to_nfc(start) if start else None
        self._analyzer = MorphologicalAnalyzer(model)
        self._parser = ChartParser(model.rules, model.categories, options[MAX_STATES])
        self._checker = TextChecker(
            self._analyzer, self._parser, self._start_category, self._deadline
        )

    @property
    def notes(self) -> Sequence[str]:
        """A warning if it is certain that no word or rule produces the start category."""
        model, start = self._model, self._start_category
        if start is None or model.databases:
            return ()
        results = {
            read_structure(rule.substitution.operator).result_category for rule in model.rules
        }
        if None in results or start in results:
            return ()
        produced = {category for category in results if category}
        produced.update(entry.tag.category for entry in (*model.entries, *model.suffixes))
        produced.update(
            paradigm.tag.category for paradigm in model.paradigms.values() if paradigm.tag
        )
        if start in produced:
            return ()
        return [f"{self._name}: nothing produces '{start}'{did_you_mean(start, sorted(produced))}"]

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        return self._parse(sentence, self._analyze_sentence(sentence)).outcome

    def run_with_dependencies(self, sentence: str) -> tuple[Outcome, ParseDependencies | None]:
        words = self._analyze_sentence(sentence)
        outcome, chart, is_out_of_time = self._parse(sentence, words)
        if is_out_of_time:
            return outcome, None
        return outcome, self._dependency_tracker.record(sentence, words, chart)

    def is_up_to_date(self, dependencies: ParseDependencies) -> bool:
        try:
            words = self._analyze_sentence(dependencies.sentence)
            return self._dependency_tracker.holds(dependencies, words)
        except LimitError:  # The new run will report the pattern that is too slow.
            return False

    @lazy
    def _dependency_tracker(self) -> DependencyTracker:
        return DependencyTracker(self._parser)

    def _analyze_sentence(self, sentence: str) -> list[AnalyzedWord]:
        return analyze_words(self._analyzer.tokenize(sentence), self._analyzer)

    def _parse(self, sentence: str, words: Sequence[AnalyzedWord]) -> _ParsedSentence:
        """Parse a sentence, and unpack its trees until a limit on count, size or time is met."""
        unknown = list(dict.fromkeys(word.text for word in words if not word.readings))
        deadline = self._deadline()
        chart = self._parser.parse(() if unknown else words, deadline)
        roots = chart.roots(self._start_category)

        limit, max_size = self._options.limit, self._options.max_file_size * MEGABYTE
        results: list[Analysis] = []
        size, is_truncated, is_out_of_time = 0, False, False
        try:
            for parse in ParseForest(self._parser.rules, deadline).parses(roots):
                if 0 < limit <= len(results) or 0 < max_size < size:
                    is_truncated = True
                    break
                results.append(Analysis.of(parse.tree, xml=parse.node.xml))
                size += len(results[-1].tree) + len(results[-1].annotated)
        except LimitError:
            is_truncated = is_out_of_time = True
        outcome = Outcome(sentence, bool(roots), is_truncated, results, unknown or ())
        return _ParsedSentence(outcome, chart, is_out_of_time)

    def analyze(self, word: str) -> dict[str, object]:
        """Return the morphological readings of a word, as `analyze --json` prints them."""
        readings = self._analyzer.readings_in_isolation(to_nfc(word.strip()))
        return {"input": word, "results": [reading.to_json() for reading in readings]}

    def proofread(
        self,
        text: str,
        progress: Progress | None = None,
        *,
        guess: bool = True,
        cautious: bool = False,
    ) -> list[CheckedSentence]:
        """Return the sentences of a text, each with its best tree or its mistakes.

        Without `guess`, a word that is only guessed is unknown. With `cautious`, a sentence without
        a tree has a mistake only if one change corrects it, and is otherwise `not_covered`.
        """
        mode = ProofreadingMode(may_guess=guess, is_cautious=cautious)
        return list(self._checker.check(text, mode, progress))

    def check_text(self, text: str, mode: ProofreadingMode = _DEFAULT_MODE) -> Sequence[Diagnostic]:
        sentences = self._checker.check(text, mode, None)
        return [diagnostic for sentence in sentences for diagnostic in sentence.diagnostics()]

    def add_to_store(self, text: str, source: str, store: str) -> None:
        """Add a text's word counts to a store: the database that the command `learn` reads.

        `source` is the URL of the text, and `store` is the URL of the database.
        """
        from grammar_ls.formalisms.rules.learning.pages import read_page
        from grammar_ls.formalisms.rules.learning.store import WordStore

        WordStore(store).add(read_page(source, text))

    @lazy
    def debugger(self) -> RulesDebugger:
        return RulesDebugger(
            self._analyzer, self._parser, self._start_category, self._root_location, self._deadline
        )

    def export(self, output: Path | None) -> Export:
        """Return the grammar's size and, if `output` is given, its full-form lexicon in SQLite."""
        if output and output.suffix.lower() not in database.FILE_EXTENSIONS:
            raise UsageError(
                f"{display_path(output)}: a language compiles to a lexicon, in a .db file"
            )
        model = self._model
        lexicon = database.read_whole_lexicon(model)
        statistics = {
            "forms": len(lexicon.forms),
            "suffixes": len(model.suffixes),
            "paradigms": len(model.paradigms),
            "rules": len(model.rules),
        }
        if output is None:
            return Export({}, statistics)
        note = f'<INCLUDE file="{output.name}"/> can now replace every <LEXICON>'
        return Export({output: database.serialize_lexicon(lexicon)}, statistics, [note])
