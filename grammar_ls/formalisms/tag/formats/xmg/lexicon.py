"""Builds the lexicon of a TAG in XMG's format, by joining its morph files with its lemma files.

A morph file gives the lemma and the features of each inflected form. A lemma file gives each
lemma's anchorings: a tree family that the lemma anchors, with constraints on its trees. An
inventory is the lexicon together with the elementary trees, which come from the tree file.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence

from grammar_ls.core.document import Files
from grammar_ls.formalisms.tag.formats.xmg.document import Companions, XmgDocument
from grammar_ls.formalisms.tag.formats.xmg.file_types import XmgFileType
from grammar_ls.formalisms.tag.formats.xmg.reader import LemmaReference
from grammar_ls.formalisms.tag.formats.xmg.semantic_files import load_semantics
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.lexicon import Anchoring, LexicalEntry
from grammar_ls.formalisms.tag.model.trees import ElementarySet
from grammar_ls.text.spans import Location

AnchoringsByLemma = dict[tuple[str, str], list[Anchoring]]
"""The anchorings of each lemma, by the lemma's name and category."""


def load_inventory(grammar: XmgDocument, files: Files) -> Inventory:
    """Return the inventory of a tree file together with the other files that it runs with."""
    companions = Companions(grammar, files)
    lemmas = companions.chosen_documents(XmgFileType.LEMMAS)
    morphs = companions.chosen_documents(XmgFileType.MORPHS)
    semantics = load_semantics(companions)
    return Inventory(
        grammar.tree_sets,
        build_lexicon(grammar.tree_sets, lemmas, morphs),
        senses=semantics.senses,
        hierarchy=semantics.hierarchy,
        hierarchy_note=semantics.hierarchy_note,
    )


def build_lexicon(
    tree_sets: Sequence[ElementarySet], lemmas: Iterable[XmgDocument], morphs: Iterable[XmgDocument]
) -> list[LexicalEntry]:
    """Return the entries that some lemma files and morph files give for some trees."""
    families = {tree_set.family for tree_set in tree_sets} - {""}
    return list(_join_entries(index_anchorings(lemmas), morphs, families))


def index_anchorings(lemmas: Iterable[XmgDocument]) -> AnchoringsByLemma:
    """Collect the anchorings of every lemma in some lemma files."""
    anchorings: AnchoringsByLemma = defaultdict(list)
    for document in lemmas:
        for _, result in document.read_results:
            lemma = result.value
            anchorings[lemma.name, lemma.category] += lemma.anchorings
    return dict(anchorings)


def lemma_references(morphs: XmgDocument) -> Iterator[LemmaReference]:
    """Yield every `<lemmaref>` of a morph file, with its span in the file."""
    for offset, result in morphs.read_results:
        for reference in result.value:
            yield reference._replace(span=reference.span.shifted(offset))


def _join_entries(
    anchorings: AnchoringsByLemma, morphs: Iterable[XmgDocument], families: Container[str]
) -> Iterator[LexicalEntry]:
    """Yield an entry for each form and each anchoring of its lemma that names a known family."""
    for document in morphs:
        for form, lemma, category, features, span in lemma_references(document):
            for anchoring in anchorings.get((lemma, category), ()):
                if form and anchoring.tree_names[0] in families:
                    location = Location(document.path, span)
                    yield LexicalEntry(form, anchoring._replace(features=features), location)
