"""Errors in the files that a grammar of inflectional rules includes.

An `<INCLUDE>` element may name another grammar, or a lexicon in a SQLite database.
"""

from collections.abc import Iterator

from grammar_ls.core.document import Files
from grammar_ls.errors import FileError, GrammarLsError
from grammar_ls.formalisms.rules.formats.parsed_document import ParsedRulesDocument
from grammar_ls.formalisms.rules.runtime.morphology.database import DatabaseLexicon
from grammar_ls.text.diagnostics import Diagnostic, error


def check_included_files(document: ParsedRulesDocument, files: Files) -> Iterator[Diagnostic]:
    """Report each included file that exists, but cannot be read as a grammar or a lexicon."""
    databases = set(document.included_databases(files))
    for reference, path in document.links:
        try:
            if path in databases:
                # Opening it checks its version and its tables.
                DatabaseLexicon(files.local_path(path))
            elif files.exists(path) and not isinstance(files.document(path), ParsedRulesDocument):
                raise FileError(f"{reference.name} is neither a <LANGUAGE> nor a SQLite lexicon")
        except GrammarLsError as failure:
            yield error("unreadable-file", reference.span, str(failure))
