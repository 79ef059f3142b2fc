"""Joins the entries of XTAG's syntactic lexicon with its morphology, into full-form entries.

Each word of an entry is inflected in every way, and the features of its form go to the bottom of
its head. A lemma that the morphology has with a category, but the lexicon does not, gets the
default entries of that category. A form whose features fit none of an entry's trees does not get
that entry, which is how an entry restricts itself to some forms of its lemma.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product

from grammar_ls.cancellation import checkpoint
from grammar_ls.formalisms.tag.formats.xtag.equations import Side, describe_equations
from grammar_ls.formalisms.tag.formats.xtag.morphology import Inflection, Morphology
from grammar_ls.formalisms.tag.formats.xtag.problems import ProblemLog
from grammar_ls.formalisms.tag.formats.xtag.selection import TreeGroup, at_head
from grammar_ls.formalisms.tag.formats.xtag.syntax_lexicon import SyntaxEntry
from grammar_ls.formalisms.tag.formats.xtag.templates import Templates
from grammar_ls.formalisms.tag.model.anchoring import InstantiationFailure, SetTemplate, instantiate
from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.lexicon import (
    Anchoring,
    CoanchorEquation,
    LexicalEntry,
    NodeEquation,
)
from grammar_ls.text.spans import Location


def find_default_entries(
    defaults: Sequence[SyntaxEntry],
    entries: Sequence[SyntaxEntry],
    morphology: Morphology,
    log: ProblemLog,
) -> Iterator[SyntaxEntry]:
    """Yield the default entries for each lemma and category that has no entry of its own."""
    by_category = defaultdict(list)
    for default in defaults:
        by_category[default.category].append(default)
    listed = {(entry.index_lemma, entry.category) for entry in entries}
    # A particle, say, needs no entry of its own.
    further_words = {
        (lemma, entry.request.category(position))
        for entry in entries
        for position, lemma in enumerate(entry.lemmas)
    }
    for (lemma, category), inflections in morphology.paradigms.items():
        if (lemma, category) in listed:
            continue
        yield from (default.for_lemma(lemma) for default in by_category[category])
        if not by_category[category] and (lemma, category) not in further_words:
            message = (
                f"'{lemma}' is left out as {category}: it has no entry, and there is no default"
            )
            log.skip(inflections[0].location, message, kind=f"no default for {category}")


class LexiconBuilder:
    """Builds the full-form entries for the trees of one grammar."""

    def __init__(
        self, trees: Inventory, morphology: Morphology, templates: Templates, log: ProblemLog
    ) -> None:
        self._trees = trees
        self._morphology = morphology
        self._templates = templates
        self._log = log
        self._cached_anchoring = cache(self._build_anchoring)
        self._entries: dict[tuple[str, Anchoring], LexicalEntry] = {}
        self._form_uses: dict[tuple[str, str, Location], bool] = {}
        """For each form with its category and its line, whether it has fitted an entry."""

    @property
    def entries(self) -> list[LexicalEntry]:
        """The entries so far, without duplicates, in the order of their forms."""
        return sorted(self._entries.values(), key=lambda entry: entry.form)

    def add(self, entry: SyntaxEntry, groups: Sequence[TreeGroup]) -> None:
        """Add the forms of an entry, given the groups of trees that it selects."""
        checkpoint()
        paradigms = [self._inflect(entry, position) for position in range(len(entry.lemmas))]
        if not groups or not all(paradigms):
            return
        is_used = False
        index_position = entry.request.index_position
        for form, _, location in paradigms[index_position]:
            self._form_uses.setdefault((form, entry.category, location), False)
        for group, inflections in product(groups, product(*paradigms)):
            anchoring = self._cached_anchoring(group, *(word.templates for word in inflections))
            if anchoring is None:
                continue
            form, _, location = inflections[index_position]
            is_used = self._form_uses[form, entry.category, location] = True
            self._add_forms(group, inflections, anchoring, entry.location)
        if not is_used:
            message = f"the entry is left out: its features fit no form of '{entry.index_lemma}'"
            self._log.skip(entry.location, message, kind="unused entry")

    def _add_forms(
        self,
        group: TreeGroup,
        words: Sequence[Inflection],
        anchoring: Anchoring,
        location: Location,
    ) -> None:
        """Add the entry that has one of the words as its form, and the others as co-anchors."""
        head_ids, anchor_id, _ = group.placement
        forms = {head: word.form for head, word in zip(head_ids, words, strict=True) if head}
        form = forms.pop(anchor_id)
        if forms:
            coanchors = (CoanchorEquation(head, frozenset({forms[head]})) for head in forms)
            anchoring = anchoring._replace(coanchors=tuple(coanchors))
        self._entries.setdefault((form, anchoring), LexicalEntry(form, anchoring, location))

    def report_unused_forms(self) -> None:
        """Report each form whose lemma has entries in its category, none of which it fits."""
        for (form, category, location), is_used in self._form_uses.items():
            if not is_used:
                message = f"'{form}' is left out as {category}: it fits no entry of its lemma"
                self._log.skip(location, message, kind=f"unused form of {category}")

    def _inflect(self, entry: SyntaxEntry, position: int) -> Sequence[Inflection]:
        """Return the forms of one word of an entry, or none if the entry is to be left out."""
        lemma, category = entry.lemmas[position], entry.request.category(position)
        if inflections := self._morphology.paradigms.get((lemma, category)):
            return inflections
        if position == entry.request.index_position and lemma in self._morphology.words:
            message = f"the entry is left out: the morphology has no lemma '{lemma}' as {category}"
            self._log.skip(entry.location, message, kind="other category")
            return []
        if position not in entry.request.empty_positions:
            message = f"'{lemma}' is not in the morphology as {category}, so it is not inflected"
            self._log.assume(entry.location, message, kind="uninflected")
        return [Inflection(lemma, (), entry.location)]

    def _build_anchoring(self, group: TreeGroup, *templates: tuple[str, ...]) -> Anchoring | None:
        """Return the anchoring for words with these templates, or `None` if it fits no tree."""
        head_ids, anchor_id, entry_equations = group.placement
        equations = list(entry_equations)
        for head_id, names in zip(head_ids, templates, strict=True):
            equations += at_head(self._templates.expand(names), head_id)
        sides = describe_equations(equations)
        features = sides.pop((anchor_id, Side.BOTTOM), UNCONSTRAINED)
        node_equations = tuple(
            NodeEquation(node, *(sides.get((node, side), UNCONSTRAINED) for side in Side))
            for node in dict.fromkeys(node for node, _ in sides)
        )
        anchoring = Anchoring(group.names, features, equations=node_equations)
        for tree_set in self._trees.resolve_sets(group.names):
            result = instantiate(SetTemplate.of(tree_set, self._trees), anchoring)
            if not isinstance(result, InstantiationFailure):
                return anchoring
        return None
