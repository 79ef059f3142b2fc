"""Applies the steps of a cascade to a text, one after another.

A step needs to know the tags of the whole text before it starts: they decide what a bare mask such
as `<place>` means, and they fill a generic graph. So each pass ends before the next begins, and the
text is spooled between them. The dictionaries are applied once, to the first text, as in Unitex.
"""

from collections.abc import Callable, Iterable, Sequence
from math import ceil

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.grammar import Progress
from grammar_ls.core.options import Options
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.local.cascades.compiled_step import CompiledStep
from grammar_ls.formalisms.local.cascades.generic_graphs import TaggedForms
from grammar_ls.formalisms.local.dictionaries.application import DictionaryApplier
from grammar_ls.formalisms.local.options import MAX_PASSES
from grammar_ls.formalisms.local.rewriting.aligned_text import AlignedText
from grammar_ls.formalisms.local.rewriting.debugger import PassTrace
from grammar_ls.formalisms.local.rewriting.spool import TextSpool
from grammar_ls.formalisms.local.runtime.matcher import Matcher
from grammar_ls.formalisms.local.runtime.matcher_cache import find_tag_codes
from grammar_ls.formalisms.local.runtime.streaming import WindowedMatcher
from grammar_ls.text.disk import MEGABYTE

# A repeated step is taken never to settle once it has made the text this many times as long, and
# longer than `_MIN_RUNAWAY_LENGTH` too. Waiting for `max-passes` could exhaust the memory.
_MAX_GROWTH = 20
_MIN_RUNAWAY_LENGTH = 100_000


class CascadeRun:
    """The state of one text on its way through a cascade."""

    def __init__(
        self,
        chunks: Iterable[AlignedText],
        steps: Sequence[CompiledStep],
        dictionaries: DictionaryApplier,
        new_deadline: Callable[[], Deadline],
        options: Options,
    ) -> None:
        self._steps = steps
        self._new_deadline = new_deadline
        self._options = options
        self._first_text = self.text = TextSpool(chunks)
        self.truncated = False
        """Whether a limit was reached, so that a match may have been missed."""
        self.traces: list[PassTrace] | None = None
        """If it is set to a list, each pass over a text of one chunk is recorded in it."""
        self.dictionaries = dictionaries.apply(self.text.strings, new_deadline)
        self._compound_parts: set[str] | None = None
        self._tag_codes = frozenset[str]()
        self._forms = TaggedForms(part.selector for step in steps for part in step.generic_parts)
        self._surveyed_digest = b""

    def close(self) -> None:
        self._first_text.close()
        self.text.close()

    def apply_steps(self, progress: Progress | None = None) -> None:
        """Apply all the steps. Raises `LimitError` if a repeated one never settles."""
        for done, step in enumerate(self._steps, 1):
            if step.repeats:
                self._repeat(step)
            else:
                self._apply(step, step.title)
            if progress:
                progress(done / len(self._steps))

    def _repeat(self, step: CompiledStep) -> None:
        """Apply a step until the text stays the same."""
        first_length = shortest_length = self.text.length
        seconds = self._options.timeout * ceil(max(first_length, 1) / MEGABYTE)
        deadline = Deadline(seconds, step.position)
        digests = {self.text.digest}
        passes_left = self._options[MAX_PASSES]
        while True:
            old_digest = self.text.digest
            self._apply(step, f"{step.title}, pass {len(digests)}")
            if self.text.digest == old_digest:
                return
            # A text cannot get shorter for ever, so the passes that shorten it are not counted.
            passes_left -= self.text.length >= shortest_length
            shortest_length = min(shortest_length, self.text.length)
            if self.text.digest in digests:
                raise _never_settles(step, "it comes back to a text that it has written before")
            if self.text.length > max(_MAX_GROWTH * first_length, _MIN_RUNAWAY_LENGTH):
                raise _never_settles(step, f"it has made the text {_MAX_GROWTH} times as long")
            if passes_left <= 0:
                cause = f"it still changes the text after {len(digests):,} passes"
                raise _never_settles(step, f"{cause}; if it needs more, raise --max-passes")
            if deadline.remaining == 0:
                raise deadline.timeout_error(f"{step.title}, is repeated and never settles")
            digests.add(self.text.digest)

    def _apply(self, step: CompiledStep, title: str) -> None:
        """Apply a step's graph once."""
        self._survey_tags()
        rewriter = step.rewriter(self.dictionaries.lexicon, self._tag_codes, self._forms)
        old_text, windows = self.text, []
        if rewriter:
            rewriter.compound_parts = self._find_compound_parts(rewriter.matcher)
            rewriter.is_tracing, rewriter.truncated = self.traces is not None, False
            settled = rewriter.settle(old_text.chunks())
            windows = list(settled) if rewriter.is_tracing else []
            self.text = TextSpool(map(rewriter.apply, windows or settled))
            self.truncated |= rewriter.truncated
        if self.traces is not None:
            before, after = ("".join(text.strings()) for text in (old_text, self.text))
            rewrites = windows[0].rewrites if windows else ()
            self.traces.append(PassTrace(title, step.location, before, after, rewrites))
        if old_text not in (self._first_text, self.text):
            old_text.close()

    def _survey_tags(self) -> None:
        """Record the codes and the words of the text's tags, if the text has changed."""
        if self.text.digest != self._surveyed_digest:
            self._surveyed_digest = self.text.digest
            self._tag_codes |= find_tag_codes(self.text.strings)
            for string in self.text.strings():
                self._forms.add_text(string)

    def _find_compound_parts(self, matcher: Matcher) -> set[str]:
        """Return the words of the first text's compounds, which `<!DIC>` must not read."""
        if not matcher.machine.classifier.unknown_word_terms:
            return set()
        if self._compound_parts is None:
            windowed = WindowedMatcher(matcher, self._new_deadline)
            self._compound_parts = windowed.find_compound_parts(self._first_text.strings)
        return self._compound_parts


def _never_settles(step: CompiledStep, cause: str) -> LimitError:
    return LimitError(f"{step.position}: {step.title}, is repeated and never settles: {cause}")
