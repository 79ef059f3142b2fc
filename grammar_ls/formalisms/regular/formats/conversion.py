"""Converts the source of a regular grammar to a compiled format, for the command `convert`."""

from dataclasses import replace
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export
from grammar_ls.core.problems import raise_on_errors
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.regular.formats.compiled.dispatch import SUFFIXES
from grammar_ls.formalisms.regular.formats.source.parsed_document import ParsedRegularDocument
from grammar_ls.formalisms.regular.runtime.grammar import compile_source
from grammar_ls.markup.comments import describe_lost_comments
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import join_with_or


def convert_to_compiled(source: ParsedRegularDocument, output: Path, files: Files) -> Export:
    """Compile a grammar to the format of `output`'s extension, whatever its `FILE_FORMAT` says."""
    suffixes = [suffix for format_suffixes in SUFFIXES.values() for suffix in format_suffixes]
    if output.suffix.lower() not in suffixes:
        raise UsageError(
            f"{display_path(output)}: a regular grammar converts to {join_with_or(suffixes)}"
        )
    documents = [source, *source.dependencies(files)]
    raise_on_errors(documents, files)
    settings = replace(source.settings, file_format="")
    export = compile_source(source, files, start=None).in_direction().export_with(settings, output)
    return replace(export, notes=[*export.notes, *describe_lost_comments(documents)])
