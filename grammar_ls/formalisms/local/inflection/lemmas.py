"""Finds the lemmas that suit an inflection graph, and whether it is meant for Semitic mode.

Neither is written in the graph. Both follow best from the dictionaries whose entries name it.
"""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from string import ascii_lowercase

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.document import Files
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.local.formats.dela.reader import is_entry_line
from grammar_ls.formalisms.local.formats.delas.reader import (
    DelasEntry,
    is_delas_file,
    parse_delas_entry,
)
from grammar_ls.formalisms.local.formats.language_folder import find_language_folder
from grammar_ls.formalisms.local.formats.roles import find_inflection_folder
from grammar_ls.formalisms.local.inflection.notation import LexemeKind
from grammar_ls.formalisms.local.inflection.operators import (
    LEMMA_OPERATOR,
    CopyLemma,
    MoveCursor,
    Operator,
    RemoveSuffix,
)
from grammar_ls.formalisms.local.inflection.paths import InflectionNetwork
from grammar_ls.formalisms.local.inflection.simple_words import SimpleWordClass
from grammar_ls.formalisms.local.model.errors import NotationError

_STEM = "stem"
_ANY_LETTER = "x"
"""What a made-up lemma has where its graph removes a letter without asking which it is."""
_ROOT_LENGTH = 3
"""The usual number of consonants in a Semitic root."""
_MAX_NODES = 2000
"""How much of a class's prefix tree is searched for made-up lemmas."""


def find_entries(graph: Path, files: Files) -> Iterator[DelasEntry]:
    """Yield the entries whose class is a graph, from the dictionaries of its language.

    Those are in the language folder itself, in its `Dela/` and in its `Inflection/`.
    """
    inflection_folder = find_inflection_folder(graph, files)
    language = find_language_folder(graph, files)
    folders = [inflection_folder.parent, inflection_folder]
    folders += [language.dictionary_folder] if language else []
    for folder in folders:
        for path in files.list_files(folder):
            with suppress(GrammarLsError):
                if path.suffix.lower() == ".dic":
                    yield from _entries_of_class(path, graph.stem, files)


def _entries_of_class(path: Path, class_name: str, files: Files) -> Iterator[DelasEntry]:
    if not is_delas_file(path, files):
        return
    for page in files.text(path).pages:
        for line in page.line_contents() if class_name in page.string.replace("\\", "") else ():
            if class_name in line.replace("\\", "") and is_entry_line(line):
                with suppress(NotationError):
                    entry = parse_delas_entry(line)
                    if entry.codes.class_name == class_name:
                        yield entry


def is_semitic_graph(graph: Path, network: InflectionNetwork, files: Files) -> bool:
    """Return whether a graph is to run in Semitic mode when no entry is given that says so."""
    if entry := next(find_entries(graph, files), None):
        return entry.codes.is_semitic
    language = find_language_folder(graph, files)
    lexemes = (lexeme for box in network.boxes for lexeme in box.content.lexemes)
    return bool(language and language.is_semitic) or any(
        lexeme.kind is LexemeKind.ANGLE and LEMMA_OPERATOR.fullmatch(lexeme.text)
        for lexeme in lexemes
    )


def invent_lemmas(word_class: SimpleWordClass, deadline: Deadline) -> Iterator[str]:
    """Yield made-up lemmas that are likely to suit the paths of a class, the plainest first."""
    pending = deque([(word_class.root, "", _ROOT_LENGTH)])
    for _ in range(_MAX_NODES):
        if not pending:
            return
        node, ending, root_length = pending.popleft()
        word_class.expand(node, deadline)
        if node.endings and word_class.is_semitic:
            yield ascii_lowercase[:root_length]
        elif node.endings:
            yield _STEM + ending
            # A pattern may be anchored to the start of the word.
            if not word_class.inflect(_STEM + ending, deadline):
                yield ending
        for _, operator, child, _ in node.branches:
            number = operator.number if isinstance(operator, CopyLemma) else 0
            pending.append((child, _removed_letters(operator) + ending, max(root_length, number)))


def _removed_letters(operator: Operator) -> str:
    """Return an example of the letters that an operator removes from the end of a word."""
    if isinstance(operator, RemoveSuffix):
        return "".join(part.letters + _ANY_LETTER * bool(part.variable) for part in operator.parts)
    return _ANY_LETTER * -operator.distance if isinstance(operator, MoveCursor) else ""
