"""Checks a TAG in the format of the metagrammar compiler XMG, within its files and between them.

The tree file holds the elementary trees, grouped into families. The lemma file says which families
each lemma anchors, and the morph file gives the lemma and the features of each inflected form. The
files of one grammar are each other's companions. A note is a diagnostic of severity `info`.
"""

from collections.abc import Iterable, Iterator

from grammar_ls.core.document import Document, Files
from grammar_ls.formalisms.tag.checks.lexicon import LexiconChecker
from grammar_ls.formalisms.tag.checks.names import (
    add_suggestions,
    check_duplicate_names,
    check_rare_names,
)
from grammar_ls.formalisms.tag.checks.semantics import check_unknown_names, lint_frames
from grammar_ls.formalisms.tag.checks.useless_trees import check_useless_trees
from grammar_ls.formalisms.tag.formats.reader import attribute_span
from grammar_ls.formalisms.tag.formats.xmg.document import Companions, XmgDocument, downgrade_errors
from grammar_ls.formalisms.tag.formats.xmg.file_types import LEXICON_FILE_TYPES, XmgFileType
from grammar_ls.formalisms.tag.formats.xmg.lexicon import (
    build_lexicon,
    index_anchorings,
    lemma_references,
    load_inventory,
)
from grammar_ls.formalisms.tag.formats.xmg.semantic_files import (
    describe_missing_semantics,
    load_semantics,
)
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.symbols import FAMILY, FEATURE, SENSE
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.text.diagnostics import Diagnostic, Severity, info, warning
from grammar_ls.text.messages import join_with_or


def lint_trees(
    grammar: XmgDocument, entries: Iterable[XmlNode], files: Files
) -> Iterator[Diagnostic]:
    """Yield the warnings and notes about a tree file, given its `<entry>` elements."""
    names = ((0, (entry.get("name"), attribute_span(entry, "name"))) for entry in entries)
    yield from downgrade_errors(check_duplicate_names("tree", names, grammar.text))
    yield from _find_notes(grammar, files)
    yield from _check_rare_names(grammar, files)
    companions = Companions(grammar, files)
    hierarchy = load_semantics(companions).hierarchy
    yield from lint_frames(grammar.read_results, grammar.tree_sets, grammar.senses, hierarchy)

    if all(diagnostic.severity is not Severity.ERROR for diagnostic in grammar.validate(files)):
        with grammar.unification_cache.unifier_for(load_inventory(grammar, files)) as unifier:
            start = unifier.inventory.start_condition(files.options)
            yield from check_useless_trees(unifier, start.categories)
            if not _describe_missing_lexicon(companions):
                yield from LexiconChecker(unifier).check_unanchored_trees()


def lint_lemmas(lemmas: XmgDocument, files: Files) -> Iterator[Diagnostic]:
    """Yield the warnings about a lemma file: probable typos, and unknown families and frames."""
    yield from _check_rare_names(lemmas, files)
    companions = Companions(lemmas, files)
    grammars = companions.documents(XmgFileType.TREES)
    documents = [*grammars, *companions.documents(XmgFileType.FRAMES)]
    if senses := {sense.name: None for document in documents for sense in document.senses}:
        yield from check_unknown_names(lemmas.read_results, SENSE, senses, Severity.WARNING)
    if not grammars:
        return
    families = {result.value.family for grammar in grammars for _, result in grammar.read_results}
    unknown_families = (
        (warning("unknown-tree", span.shifted(offset), f"there is no family '{name}'"), name)
        for offset, result in lemmas.read_results
        for kind, name, span, _, _ in result.occurrences
        if kind is FAMILY and name not in families
    )
    yield from add_suggestions(unknown_families, families)


def lint_morphs(morphs: XmgDocument, files: Files) -> Iterator[Diagnostic]:
    """Yield the warnings about a morph file: typos, unknown lemmas, and words that fit no tree."""
    yield from _check_rare_names(morphs, files)
    companions = Companions(morphs, files)
    lemma_documents = companions.documents(XmgFileType.LEMMAS)
    if not lemma_documents:
        return
    anchorings = index_anchorings(lemma_documents)
    unknown_lemmas = (
        (warning("unknown-lemma", span, f"there is no {category} lemma '{lemma}'"), lemma)
        for _, lemma, category, _, span in lemma_references(morphs)
        if (lemma, category) not in anchorings
    )
    yield from add_suggestions(unknown_lemmas, {lemma for lemma, _ in anchorings})

    grammars = companions.documents(XmgFileType.TREES)
    tree_sets = [tree_set for grammar in grammars for tree_set in grammar.tree_sets]
    inventory = Inventory(tree_sets, build_lexicon(tree_sets, lemma_documents, [morphs]))
    with morphs.unification_cache.unifier_for(inventory) as unifier:
        yield from LexiconChecker(unifier).check_unfit_words()


def format_notes(grammar: XmgDocument, files: Files) -> list[str]:
    """Return the notes about a tree file as `path:line:column: message`, for printing."""
    notes = [(grammar, note) for note in _find_notes(grammar, files)]
    skipped: dict[str, tuple[Document, Diagnostic]] = {}  # One note for each kind of construct.
    for document in (grammar, *grammar.dependencies(files)):
        for note in document.validate(files):
            if note.code == "semantics-skipped":
                skipped.setdefault(note.message, (document, note))
    return [
        f"{document.format_position(note.span.start)}: {note.message}"
        for document, note in (*notes, *skipped.values())
    ]


def _find_notes(grammar: XmgDocument, files: Files) -> Iterator[Diagnostic]:
    """Yield a note if a tree file lacks its lexicon, and one for what its semantics lack."""
    span = grammar.root.name_span if grammar.root else grammar.text.span
    companions = Companions(grammar, files)
    if message := _describe_missing_lexicon(companions):
        yield info("no-lexicon", span, message)
    for message in describe_missing_semantics(companions):
        yield info("semantics-skipped", span, message)


def _describe_missing_lexicon(companions: Companions) -> str | None:
    """Return a message if the trees have anchors, but a lexicon file is missing or ambiguous."""
    if not any(tree_set.anchors for tree_set in companions.document.tree_sets):
        return None
    problems = []
    for file_type in LEXICON_FILE_TYPES:
        if companions.chosen_documents(file_type):
            continue
        if names := [path.name for path in companions.paths(file_type)]:
            problems.append(f"the {file_type.value} file may be {join_with_or(names)}")
        else:
            problems.append(f"no {file_type.value} file is beside it")
    if not problems:
        return None
    return (
        f"no word anchors these trees: {', and '.join(problems)}; "
        "name the two with --dictionary, or with 'dictionary' in grammar-ls.toml"
    )


def _check_rare_names(document: XmgDocument, files: Files) -> Iterator[Diagnostic]:
    """Report probable typos in one file, counting the names in its companion files too."""
    other_results = (
        result
        for other in document.linked_documents(FEATURE, files)
        if isinstance(other, XmgDocument) and other.path != document.path
        for result in other.read_results
    )
    return check_rare_names(document.read_results, other_results)
