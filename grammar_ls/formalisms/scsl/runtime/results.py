"""Converts SCSL derivations to the results that users get, with two JSON fields of their own.

`derivation` lists the charts (SCSL's word for rules) that were applied, from the bottom up.
`correspondence` lists the words that each node of the tree corresponds to.
"""

from collections.abc import Sequence

from grammar_ls.core.tokenization import InputWord
from grammar_ls.core.trees import Analysis
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.model.specification import Specification
from grammar_ls.formalisms.scsl.model.values import Node
from grammar_ls.formalisms.scsl.runtime.derivations import TreeDerivation
from grammar_ls.formalisms.scsl.runtime.notation import to_bracket_tree


class ResultBuilder:
    """The builder of one sentence's results, which shares the JSON objects they have in common."""

    def __init__(
        self, specification: Specification, sentence: str, words: Sequence[InputWord]
    ) -> None:
        self._specification = specification
        self._sentence = sentence
        self._words = words
        self._steps: dict[tuple[Chart, int, int], dict[str, object]] = {}
        self._nodes: dict[tuple[Node, int], dict[str, object]] = {}
        self.node_count = 0
        """The number of nodes in the trees of all the results so far."""

    def build(self, derivation: TreeDerivation) -> Analysis:
        """Return the result for one derivation of the sentence."""
        constituents = (step.constituent for step in derivation.postorder())
        subtrees = derivation.tree.preorder()
        self.node_count += len(subtrees)
        return Analysis.of(
            to_bracket_tree(derivation.tree, self._specification.declarations),
            derivation=[
                self._step_json(constituent.chart, constituent.start, constituent.end)
                for constituent in constituents
                if constituent.chart
            ],
            correspondence=[
                self._node_json(subtree.node, subtree.word_mask) for subtree in subtrees
            ],
        )

    def _step_json(self, chart: Chart, start_word: int, end_word: int) -> dict[str, object]:
        """Return the item of `derivation` for a chart that was applied over some words."""
        key = (chart, start_word, end_word)
        if key not in self._steps:
            located = self._specification.charts[chart]
            start, end = self._words[start_word].span.start, self._words[end_word - 1].span.end
            self._steps[key] = {
                "chart": chart.name,
                "string": self._sentence[start:end],
                "start": start,
                "end": end,
                "path": str(located.source.path),
                "line": located.line_number(chart.name_span),
            }
        return self._steps[key]

    def _node_json(self, node: Node, word_mask: int) -> dict[str, object]:
        """Return the item of `correspondence` for a node. `word_mask` has a bit for each word."""
        key = (node, word_mask)
        if key not in self._nodes:
            words = [word for index, word in enumerate(self._words) if word_mask >> index & 1]
            self._nodes[key] = {
                "label": values.label_of(node),
                "words": [word.text for word in words],
                "spans": [list(word.span) for word in words],
            }
        return self._nodes[key]
