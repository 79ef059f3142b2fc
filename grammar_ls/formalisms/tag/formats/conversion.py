"""Converts a TAG from the format of the metagrammar compiler XMG to the `<tag>` markup.

XMG has separate files for trees, lemmas and inflected forms. The result is a single file.
"""

from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export
from grammar_ls.core.problems import find_errors, raise_on_errors
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.tag.checks.xmg import format_notes
from grammar_ls.formalisms.tag.formats.tag_markup.conversion import convert_syntax
from grammar_ls.formalisms.tag.formats.tag_markup.document import TagXmlDocument
from grammar_ls.formalisms.tag.formats.tag_markup.writer import write_grammar
from grammar_ls.formalisms.tag.formats.xmg.document import XmgDocument
from grammar_ls.formalisms.tag.formats.xmg.lexicon import load_inventory
from grammar_ls.markup.comments import find_comments, insert_comments
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import pluralize
from grammar_ls.text.pages import Text


def convert_xmg(grammar: XmgDocument, skipped_count: int, output: Path, files: Files) -> Export:
    """Return an XMG tree file and its lexicon as one file, in XML or SGML as `output` asks.

    `skipped_count` is the number of entries and sets that could not be read as well-formed trees. A
    mistake that is only a warning in XMG's files can be an error in the `<tag>` markup. So the
    result is checked, and `UnsupportedError` is raised if it has an error.
    """
    raise_on_errors([grammar, *grammar.dependencies(files)], files)

    name = display_path(grammar.path)
    notes = format_notes(grammar, files)
    if skipped_count:
        entries_are = pluralize(skipped_count, "entry is", "entries are")
        notes.append(f"{name}: {entries_are} left out for lack of a well-formed tree")
    xml = write_grammar(load_inventory(grammar, files), name)
    converted = TagXmlDocument(output, Text.of(xml.decode()))
    if problem := next(find_errors([converted], files), None):
        raise UnsupportedError(
            f"{name}: it has a mistake that cannot be written as <tag>: "
            f"{problem.message}, in {problem.excerpt.strip()}"
        )
    sources = [grammar, *grammar.dependencies(files)]
    if comments := [comment for source in sources for comment in find_comments(source)]:
        commented = insert_comments(comments, converted, ["name", "lex", "form"])
        converted = TagXmlDocument(output, Text.of(commented))
    return Export({output: convert_syntax(converted.tree, "\n", output)}, notes=notes)
