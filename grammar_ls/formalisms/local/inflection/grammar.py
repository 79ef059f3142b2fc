"""The compiled form of an inflection graph. Its input is a lemma, and its results are the forms."""

from collections.abc import Sequence
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export, Grammar, Match, Outcome, Progress
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.local.debugging.inflection import InflectionDebugger
from grammar_ls.formalisms.local.inflection.forms import UnsuitableLemmaError
from grammar_ls.formalisms.local.inflection.lemma_runner import LemmaRunner
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.lazy import lazy


class InflectionGrammar(Grammar):
    """An inflection graph. It accepts the lemmas to which it gives at least one form."""

    is_parser = True

    def __init__(self, source: GraphSource, files: Files) -> None:
        super().__init__(source.path, files.options)
        self._runner = LemmaRunner(source, files)

    @property
    def notes(self) -> Sequence[str]:
        return list(self._runner.inflector.notes)

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        try:
            forms = self._runner.inflect(sentence, self._deadline())
        except UnsuitableLemmaError:
            forms = []  # `explain` gives the reason.
        results = [Match(0, len(sentence), text) for text in dict.fromkeys(map(str, forms))]
        return Outcome(sentence, accepted=bool(results), truncated=False, results=results)

    @lazy
    def debugger(self) -> InflectionDebugger:
        return InflectionDebugger(self._runner, self._deadline)

    def export(self, output: Path | None) -> Export:
        if output:
            raise UnsupportedError(
                f"{self._name}: an inflection graph has no compiled form; "
                "`grammar-ls inflect` applies it to a dictionary"
            )
        boxes = self._runner.network.boxes
        statistics = {"graphs": len({box.ref for box in boxes}), "boxes": len(boxes)}
        return Export({}, statistics, self.notes)
