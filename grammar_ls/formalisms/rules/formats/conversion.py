"""Converting a grammar of inflectional rules, with all that it includes, into one file.

The result is either the whole grammar as XML, or its lexicon alone as a SQLite database.
"""

from dataclasses import replace
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export
from grammar_ls.core.problems import raise_on_errors
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.rules.formats.parsed_document import ParsedRulesDocument
from grammar_ls.formalisms.rules.formats.writer import model_to_elements, write_language_file
from grammar_ls.formalisms.rules.runtime.morphology import database
from grammar_ls.markup.comments import describe_lost_comments, find_comments, insert_comments
from grammar_ls.text.disk import display_path
from grammar_ls.text.pages import Text


def convert(document: ParsedRulesDocument, output: Path, files: Files) -> Export:
    """Return the grammar in the format that the extension of `output` asks for.

    The XML is well formed, and also holds the entries of any included databases.
    """
    documents = document.include_closure(files)
    raise_on_errors(documents, files)
    extension = output.suffix.lower()
    if extension not in (".xml", *database.FILE_EXTENSIONS):
        raise UsageError(
            f"{display_path(output)}: a language converts to .xml, or its lexicon to .db"
        )

    model = document.read_model_with_includes(files)
    if extension in database.FILE_EXTENSIONS:
        from grammar_ls.formalisms.rules.runtime.grammar import RulesGrammar

        export = RulesGrammar(model, document.root_location, files.options).export(output)
        return replace(export, notes=[*export.notes, *describe_lost_comments(documents)])

    elements = model_to_elements(replace(model, entries=database.read_all_entries(model)))
    name = document.root.get("name") if document.root else ""
    xml = write_language_file(name, elements, display_path(output))
    if comments := [comment for source in documents for comment in find_comments(source)]:
        converted = ParsedRulesDocument(output, Text.of(xml.decode()))
        xml = insert_comments(comments, converted, ["name"]).encode()
    return Export({output: xml})
