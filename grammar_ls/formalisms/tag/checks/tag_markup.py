"""Runs the checks on a TAG that is written in the `<tag>` markup (Issac 1998).

In that markup, `<t>` is an elementary tree, and `<et>` is an elementary set: one tree, or the trees
of a multi-component set. A family is a named group of trees that a word can anchor together.
"""

from collections.abc import Iterator

from grammar_ls.core.document import Files
from grammar_ls.formalisms.tag.checks.lexicon import LexiconChecker
from grammar_ls.formalisms.tag.checks.names import (
    add_suggestions,
    check_duplicate_names,
    check_rare_names,
)
from grammar_ls.formalisms.tag.checks.semantics import check_unknown_names, lint_frames
from grammar_ls.formalisms.tag.checks.useless_trees import check_useless_trees
from grammar_ls.formalisms.tag.formats.parsed_document import ParsedTagDocument
from grammar_ls.formalisms.tag.formats.reader import find_enclosing
from grammar_ls.formalisms.tag.formats.tag_markup.contents import GrammarContents
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.symbols import SENSE, TREE
from grammar_ls.formalisms.tag.model.trees import ElementarySet
from grammar_ls.text.diagnostics import Diagnostic, Severity, error, info
from grammar_ls.text.pages import Text


def validate_contents(contents: GrammarContents, text: Text) -> list[Diagnostic]:
    """Return the diagnostics of each tree and word, and those about duplicate and unknown names."""
    families, trees = contents.family_names(), contents.tree_names()
    defined = {name: None for _, (name, _) in families + trees}
    senses = {sense.name: None for sense in contents.senses}
    return [
        *contents.diagnostics(),
        *check_duplicate_names("family", families, text),
        *check_duplicate_names("tree", trees, text),
        *add_suggestions(_find_unknown_trees(contents, defined), defined),
        *check_unknown_names(contents.read_results, SENSE, senses, Severity.ERROR),
    ]


def _find_unknown_trees(
    contents: GrammarContents, defined: dict[str, None]
) -> Iterator[tuple[Diagnostic, str]]:
    """Yield an error and the unknown name, for each reference to an undefined tree or family."""
    for offset, result in contents.read_results:
        references = result.tree_references
        if references and not all(name in defined for name in references):
            for kind, name, span, _, _ in result.occurrences:
                if kind is TREE and name not in defined:
                    message = f"there is no tree or family '{name}'"
                    yield error("unknown-tree", span.shifted(offset), message), name


def lint_grammar(
    document: ParsedTagDocument, contents: GrammarContents, files: Files
) -> Iterator[Diagnostic]:
    """Yield the warnings about probable typos, useless trees, and words that fit no tree."""
    yield from check_rare_names(contents.read_results)

    inventory = contents.inventory
    if inventory.has_semantics or inventory.hierarchy:
        yield from lint_frames(
            contents.read_results, inventory.tree_sets, inventory.senses, inventory.hierarchy
        )
    if inventory.type_warning and document.root:
        yield info("semantics-skipped", document.root.name_span, inventory.type_warning)
    invalid_sets = _find_invalid_sets(document, inventory, files)
    with document.unification_cache.unifier_for(inventory) as unifier:
        lexicon_checker = LexiconChecker(unifier, invalid_sets)
        start = inventory.start_condition(files.options)
        yield from check_useless_trees(unifier, start.categories, invalid_sets)
        yield from lexicon_checker.check_unanchored_trees()
        yield from lexicon_checker.check_unfit_words()


def _find_invalid_sets(
    document: ParsedTagDocument, inventory: Inventory, files: Files
) -> set[ElementarySet]:
    """Return the sets that contain an error, so that follow-on warnings can be suppressed."""
    tree_offsets: set[int] = set()
    for diagnostic in document.validate(files):
        if diagnostic.severity is not Severity.ERROR:
            continue
        element = document.node_at(diagnostic.span.start)
        if element and (definition := find_enclosing(element, "t", "et")):
            tree_offsets.add(definition.start)
            tree_offsets.update(tree.start for tree in definition.children("t"))
    return {
        tree_set
        for tree_set in inventory.tree_sets
        if not tree_offsets.isdisjoint(tree_set.offsets)
    }
