"""Reads all the files of an XTAG grammar, and builds its trees and its full-form lexicon."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.core.problems import Problem
from grammar_ls.formalisms.tag.formats.xtag.grammar_file import Section, read_grammar_file
from grammar_ls.formalisms.tag.formats.xtag.lexicon import LexiconBuilder, find_default_entries
from grammar_ls.formalisms.tag.formats.xtag.morphology import MAPPING_FILE_NAME, Morphology
from grammar_ls.formalisms.tag.formats.xtag.problems import ProblemLog
from grammar_ls.formalisms.tag.formats.xtag.selection import TreeSelector
from grammar_ls.formalisms.tag.formats.xtag.syntax_lexicon import SyntaxEntry, read_syntax_entries
from grammar_ls.formalisms.tag.formats.xtag.templates import Templates
from grammar_ls.formalisms.tag.formats.xtag.trees import XtagTree, read_trees, readable_name
from grammar_ls.formalisms.tag.model.anchoring import InstantiationFailure, SetTemplate, instantiate
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.text.spans import EMPTY_SPAN, Location


class XtagGrammar(NamedTuple):
    """An XTAG grammar in the model. It must not be used if any of its problems is an error."""

    inventory: Inventory
    comments: Mapping[str, str]
    """The authors' comment on each tree, by the tree's name."""
    problems: list[Problem]


def load_grammar(path: Path, source: str, files: Files) -> XtagGrammar:
    """Read the grammar whose grammar file has this path and this text."""
    log = ProblemLog(files)
    paths, start = read_grammar_file(path, source, files, log)
    templates = Templates(log)
    for template_path in paths[Section.TEMPLATES]:
        with log.recovering():
            templates.read(template_path, files.text(template_path).joined())
    trees = list(_read_all_trees(paths, files, log))
    entries = _read_entries(paths[Section.LEXICON], files, log)
    defaults = _read_entries(paths[Section.DEFAULTS], files, log)
    morphology = Morphology(templates, log)
    if files.exists(mapping_path := path.with_name(MAPPING_FILE_NAME)):
        morphology.read_mapping(mapping_path, files.text(mapping_path))
    elif paths[Section.MORPHOLOGY]:
        message = f"there is no {MAPPING_FILE_NAME}, so each part of speech is its own category"
        log.assume(Location(path, EMPTY_SPAN), message)
    for morphology_path in paths[Section.MORPHOLOGY]:
        morphology.read_forms(morphology_path, files.text(morphology_path))
    if log.has_errors:  # Going on would bury the errors under warnings about what they hide.
        return XtagGrammar(Inventory([], []), {}, log.errors())

    entries += list(find_default_entries(defaults, entries, morphology, log))
    selector = TreeSelector(trees, templates, log)
    selections = list(map(selector.select, entries))
    tree_sets = selector.build_trees()
    builder = LexiconBuilder(Inventory(tree_sets, []), morphology, templates, log)
    for entry, groups in zip(entries, selections, strict=True):
        builder.add(entry, groups)
    builder.report_unused_forms()
    inventory = Inventory(tree_sets, builder.entries, declared_start=start)
    _report_clashes(inventory, log)
    comments = {name: f" {tree.comment} " for name, tree in selector.trees.items() if tree.comment}
    return XtagGrammar(inventory, comments, log.problems())


def _report_clashes(inventory: Inventory, log: ProblemLog) -> None:
    """Report each tree whose equations contradict each other."""
    for tree_set in inventory.tree_sets:
        failure = instantiate(SetTemplate.of(tree_set, inventory))
        if isinstance(failure, InstantiationFailure):
            place = f"at {failure.node.id}, " if failure.node else ""
            log.skip(tree_set.location, f"{tree_set.name} cannot be used: {place}{failure.message}")


def _read_all_trees(
    paths: Mapping[Section, list[Path]], files: Files, log: ProblemLog
) -> Iterator[XtagTree]:
    for section in (Section.TREES, Section.FAMILIES):
        for path in paths[section]:
            family = readable_name(path.stem) if section is Section.FAMILIES else ""
            with log.recovering():
                yield from read_trees(path, files.text(path).joined(), family, log)


def _read_entries(paths: list[Path], files: Files, log: ProblemLog) -> list[SyntaxEntry]:
    return [entry for path in paths for entry in read_syntax_entries(path, files.text(path), log)]
