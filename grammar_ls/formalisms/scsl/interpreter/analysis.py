"""Bottom-up analysis, from left to right, into a packed forest."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence

from grammar_ls.formalisms.scsl.interpreter.contexts import Contexts
from grammar_ls.formalisms.scsl.interpreter.packing import (
    NO_CHAIN,
    WORD_FIT,
    Constituent,
    Fit,
    Packing,
    Progress,
    Step,
)
from grammar_ls.formalisms.scsl.interpreter.structures import Structure
from grammar_ls.formalisms.scsl.interpreter.tables import Slot, Tables, following
from grammar_ls.formalisms.scsl.interpreter.tracing import Tracer, Watcher
from grammar_ls.formalisms.scsl.model.charts import Element
from grammar_ls.language.deadline import Deadline
from grammar_ls.language.sentences import Word


def analyse(
    tables: Tables, words: Sequence[Word], deadline: Deadline, watcher: Watcher | None = None
) -> list[Constituent]:
    """The constituents that charts build over all the words.

    The context-free skeleton comes first. If it tried a chart that has a context, the words are
    analysed again, with contexts matched against what the skeleton found.
    """
    packing = Packing()

    def run(contexts: Contexts | None = None, tracer: Tracer | None = None) -> _Pass:
        return _Pass(tables, words, packing, deadline, contexts, tracer)

    def run_both() -> _Pass:
        skeleton = packing.settled(run)
        if not skeleton.has_met_context:
            return skeleton
        return run(Contexts(tables, words, skeleton.found, packing, deadline))

    last = packing.settled(run_both)
    if watcher:
        # Only a pass that is known to be the last one is worth watching.
        last = run(last.contexts, Tracer(watcher, tables, words))
    return [each for each in last.found if each.chart and (each.start, each.end) == (0, len(words))]


class _Pass:
    def __init__(
        self,
        tables: Tables,
        words: Sequence[Word],
        packing: Packing,
        deadline: Deadline,
        contexts: Contexts | None,
        tracer: Tracer | None,
    ) -> None:
        self._tables = tables
        self._words = words
        self._packing = packing
        self._deadline = deadline
        self.contexts = contexts
        self._tracer = tracer

        self.found: list[Constituent] = []
        self.has_met_context = False
        self._waiting: list[dict[Element, list[tuple[int, Progress]]]] = [{}]
        """Each progress with its start, by where it stopped and by what it can take next."""

        # These hold only what ends at the word in hand.
        self._end = 0
        self._progress: dict[Hashable, Progress] = {}
        self._constituents: dict[Hashable, Constituent] = {}
        self._complete: deque[tuple[int, Progress]] = deque()
        for word in words:
            self._read(word)

    def _read(self, word: Word) -> None:
        self._end += 1
        self._waiting.append(defaultdict(list))
        self._progress, self._constituents = {}, {}
        for form in word.forms:
            for slot in self._tables.quoting.get(form, ()):
                self._offer(slot, None, self._end - 1, WORD_FIT)
        for entry in self._entries(word):
            self._spread(entry)
        while self._complete:
            if self._tracer:
                self._tracer.bring_forward(self._complete)
            self._apply(*self._complete.popleft())

    def _entries(self, last: Word) -> Iterator[Constituent]:
        end, seen = self._end, set()
        for entry in (
            each for form in last.forms for each in self._tables.by_last_word.get(form, ())
        ):
            start = end - len(entry.words)
            pairs = zip(entry.words, self._words[start:end], strict=True)
            is_there = start >= 0 and all(wanted in word.forms for wanted, word in pairs)
            if is_there and (start, entry.node) not in seen:
                seen.add((start, entry.node))
                yield Constituent(Structure(entry.node), None, NO_CHAIN, start, end)

    def _spread(self, constituent: Constituent) -> None:
        """Offer a new constituent to every chart that can begin or go on with it."""
        self._deadline.check()
        self.found.append(constituent)
        waiting = self._waiting[constituent.start]
        for slot in self._tables.takers(constituent.tree.node):
            if slot.may_begin or slot.element in waiting:
                for fit in self._packing.fits(slot.chart, slot.element, constituent.tree):
                    self._offer(slot, constituent, constituent.start, fit)
        if self._tracer:
            self._tracer.offered(constituent, waiting, self._packing)

    def _offer(self, slot: Slot, taken: Constituent | None, at: int, fit: Fit) -> None:
        chart, element, position, may_begin, may_end = slot
        earlier: list[tuple[int, Progress | None]] = [(at, None)] if may_begin else []
        earlier += self._waiting[at].get(element, ())
        for start, before in earlier:
            step = Step(before, element, taken, fit.number)
            progress, is_new = self._packing.advance(
                self._progress, (element, start), chart, step, fit
            )
            if not is_new:
                continue
            for following_position in following(chart.forest, position):
                if following_position < len(chart.forest):
                    self._waiting[-1][chart.forest[following_position]].append((start, progress))
            if may_end and chart not in progress.chain:
                self._complete.append((start, progress))

    def _apply(self, start: int, progress: Progress) -> None:
        chart = progress.chart
        self.has_met_context |= chart.has_context
        if self.contexts and chart.has_context:
            verdict = self.contexts.verdict(chart, progress.view, start, self._end)
        else:
            verdict = self._tables.verdict(chart, progress.view, False, self._deadline)
        results = list(self._packing.results(progress, verdict.solutions))
        if self._tracer:
            built = [tree for _, tree, _ in results]
            self._tracer.applied(progress, start, self._end, built, verdict)

        chain = progress.chain | {chart}
        for solution, _, tree in results:
            key = (start, tree, chart, chain)
            if key not in self._constituents:
                self._constituents[key] = Constituent(tree, chart, chain, start, self._end)
                self._spread(self._constituents[key])
            self._constituents[key].origins.append((progress, solution))
