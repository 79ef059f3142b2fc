"""A step of a cascade with its graph, which gives the pass for a text that has certain tags."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.document import Document
from grammar_ls.core.options import MATCH, MAX_STATES, Options
from grammar_ls.formalisms.local.cascades.generic_graphs import TaggedForms, fill_generic_graph
from grammar_ls.formalisms.local.cascades.step_rewriter import StepRewriter
from grammar_ls.formalisms.local.formats.csc.reader import Step
from grammar_ls.formalisms.local.model.call_graph import CallGraph
from grammar_ls.formalisms.local.model.generic_parts import GenericPart, find_generic_parts
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.options import OUTPUT
from grammar_ls.formalisms.local.runtime.lexicon import DelaLexicon
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.matcher import Matcher
from grammar_ls.formalisms.local.runtime.matcher_cache import MatcherCache
from grammar_ls.formalisms.local.runtime.network import build_network
from grammar_ls.text.spans import Location


class CompiledStep:
    """An enabled step, ready to be applied to any text."""

    def __init__(
        self,
        cascade: Document,
        step: Step,
        number: int,
        call_graph: CallGraph,
        lexicon: DelaLexicon,
        options: Options,
        new_deadline: Callable[[], Deadline],
    ) -> None:
        """Compile a step. Its `number` counts the cascade's enabled steps from 1."""
        main = call_graph.refs[0]
        self.title = f"step {number}, {main.name}"
        self.location = Location(cascade.path, step.name_span)
        self.position = cascade.format_position(step.name_span.start)
        self.repeats = step.repeats
        self.generic_parts: Sequence[GenericPart] = (
            find_generic_parts(main.graph) if step.is_generic else ()
        )
        self._is_generic = step.is_generic
        self._call_graph = call_graph
        self._lexicon = lexicon
        self._options = options.replace(OUTPUT, step.mode).replace(MATCH, "longest")
        self._new_deadline = new_deadline
        self._matchers = self._compile(main.graph)
        self._rewriter = lru_cache(maxsize=2)(self._new_rewriter)

    @property
    def matcher(self) -> Matcher:
        """The matcher of the graph as it is written, for a text without tags."""
        return self._matchers.default

    def rewriter(
        self, lexicon: DelaLexicon, tag_codes: frozenset[str], forms: TaggedForms
    ) -> StepRewriter | None:
        """Return the pass for a text that has this lexicon, and tags with these codes and forms.

        As in Unitex, a generic step has none as long as there is nothing to fill its graph with.
        """
        matchers = self._matchers
        if self._is_generic:
            if not any(forms.by_selector[part.selector] for part in self.generic_parts):
                return None
            graph = self._call_graph.refs[0].graph
            matchers = self._compile(
                fill_generic_graph(graph, self.generic_parts, forms.by_selector)
            )
        return self._rewriter(matchers.matcher(lexicon, tag_codes))

    def _compile(self, main_graph: Graph) -> MatcherCache:
        alphabet, max_states = self._lexicon.alphabet, self._options[MAX_STATES]
        network = build_network(self._call_graph, alphabet, max_states, main_graph)
        return MatcherCache(RtnMachine(network, self._lexicon, self._options))

    def _new_rewriter(self, matcher: Matcher) -> StepRewriter:
        return StepRewriter(matcher, self._new_deadline)
