"""Finds a Unitex language folder, and reads the defaults that Unitex's IDE would take from it.

A language folder has an `Alphabet.txt`. Its `Config` says how the language is tokenised, and its
`system_dic.def` and `user_dic.def` list the dictionaries to apply. Everything is read through
`Files`, and only when it is asked for, so work depends on just the files that it needs.
"""

from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.errors import FileError
from grammar_ls.formalisms.local.formats.properties import read_properties
from grammar_ls.formalisms.local.model.named_files import find_ignoring_case, find_named_file
from grammar_ls.formalisms.local.options import ALPHABET, LANGUAGE
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path

_ALPHABET_NAME = "Alphabet.txt"
_DICTIONARY_FOLDER_NAME = "Dela"

_KOREAN_NAMES = ("Korean", "KoreanJeeSun", "ko")
_POLYLEX_NAMES = ("German", "Dutch", "Norwegian", "Russian", "de", "nl", "no", "nn", "ru")


class LanguageFolder:
    """The folder that holds a language's alphabet, settings, dictionaries and graphs."""

    def __init__(self, path: Path, files: Files) -> None:
        self.path = path
        self._files = files

    def find(self, name: str) -> Path | None:
        """Return the file or subfolder of this name, in any letter case, if it exists."""
        return find_ignoring_case(self.path / name, self._files)

    def _subfolder(self, name: str) -> Path:
        return self.find(name) or self.path / name

    # Files and subfolders. A file is `None` if it is missing, whereas a subfolder need not exist.

    @property
    def alphabet_path(self) -> Path | None:
        return self.find(_ALPHABET_NAME)

    @property
    def normalization_rules_path(self) -> Path | None:
        return self.find("Norm.txt")

    @property
    def dictionary_names(self) -> dict[str, str]:
        """The dictionaries to apply, in order, each with the file and the line that lists it."""
        names: dict[str, str] = {}
        for path in filter(None, map(self.find, ("user_dic.def", "system_dic.def"))):
            for number, line in enumerate(self._files.text(path).lines(), 1):
                if name := line.content.strip():
                    names.setdefault(name, f"{display_path(path)}:{number}")
        return names

    @property
    def sentence_graph_path(self) -> Path | None:
        return self._preprocessing_graph_path("Sentence")

    @property
    def replacement_graph_path(self) -> Path | None:
        return self._preprocessing_graph_path("Replace")

    def _preprocessing_graph_path(self, name: str) -> Path | None:
        graph = find_named_file(self.preprocessing_folder, f"{name}/{name}.grf", self._files)
        return graph.path if graph else None

    @property
    def dictionary_folder(self) -> Path:
        return self._subfolder(_DICTIONARY_FOLDER_NAME)

    @property
    def graph_folder(self) -> Path:
        return self._subfolder("Graphs")

    @property
    def cascade_folder(self) -> Path:
        return self._subfolder("CasSys")

    @property
    def preprocessing_folder(self) -> Path:
        return self._subfolder("Graphs/Preprocessing")

    @property
    def replacement_folder(self) -> Path:
        return self._subfolder("Graphs/Preprocessing/Replace")

    @property
    def inflection_folder(self) -> Path:
        return self._subfolder("Inflection")

    @property
    def arabic_rule_names(self) -> frozenset[str] | None:
        """The Arabic typographic rules that are switched on, or `None` if there is no such file."""
        path = self.find("arabic_typo_rules.txt")
        rules = read_properties(self._files.text(path).string) if path else None
        return None if rules is None else frozenset(name for name in rules if rules[name] == "YES")

    # What is out of scope. Unitex's IDE knows these languages by the names of their folders.

    @property
    def korean_notes(self) -> list[str]:
        """A warning if the language is Korean, and otherwise nothing."""
        if self.path.name not in _KOREAN_NAMES and not self._is_enabled("KOREAN"):
            return []
        return [
            f"{display_path(self.path)}: Unitex's special treatment of Korean is out of scope; "
            "syllables are not split into letters, and Chinese characters are not converted"
        ]

    @property
    def compound_splitting_notes(self) -> list[str]:
        """A warning if Unitex's IDE would split the unknown words, and otherwise nothing."""
        if self.path.name.partition(" ")[0] not in _POLYLEX_NAMES:
            return []
        return [
            f"{display_path(self.path)}: unknown words are not split into free compounds, since "
            "Unitex's PolyLex is out of scope"
        ]

    # The settings in `Config`

    @lazy
    def _config(self) -> dict[str, str]:
        # On a file system that ignores letter case, an unrelated `config` folder has this name too.
        path = self.path / "Config"
        if not self._files.exists(path) or path not in self._files.list_files(self.path):
            return {}
        try:
            return read_properties(self._files.text(path).string)
        except FileError:
            # Java writes such files in Latin-1.
            return read_properties(self._files.read_bytes(path).decode("latin-1"))

    def _is_enabled(self, key: str) -> bool:
        return self._config.get(key, "").lower() == "true"

    @property
    def is_char_by_char(self) -> bool:
        """Whether each letter is a token, as in languages that put no spaces between words."""
        return self._is_enabled("CHAR BY CHAR")

    @property
    def is_semitic(self) -> bool:
        return self._is_enabled("SEMITIC")

    @property
    def has_morphological_use_of_space(self) -> bool:
        """Whether a match may start with a space."""
        return self._is_enabled("MORPHOLOGICAL USE OF SPACE")

    @property
    def morphological_dictionary_names(self) -> list[str]:
        """The dictionaries for morphological mode, which may be paths on another machine."""
        names = self._config.get("MORPHOLOGICAL DICTIONARY", "").split(";")
        return list(filter(None, map(str.strip, names)))


def find_language_folder(
    path: Path, files: Files, own_alphabet: Path | None = None
) -> LanguageFolder | None:
    """Return the language folder of a graph, a cascade, a dictionary or a text, if it has one.

    It is the folder that the option `language` names. Failing that, it is the folder of the
    alphabet that the options or the file itself name, if that looks like a language folder, or else
    the nearest one above `path`. Raises `FileError` if the option names no folder.
    """
    if named_folder := files.options[LANGUAGE]:
        if not (files.list_files(named_folder) or files.list_folders(named_folder)):
            raise FileError(
                f"{display_path(named_folder)}: the language folder is missing or empty"
            )
        return LanguageFolder(named_folder, files)
    if alphabet := files.options[ALPHABET] or own_alphabet:
        folder = alphabet.parent
        if files.exists(folder / _ALPHABET_NAME) or files.exists(folder / _DICTIONARY_FOLDER_NAME):
            return LanguageFolder(folder, files)
    for folder in path.parents:
        if files.exists(folder / _ALPHABET_NAME):
            return LanguageFolder(folder, files)
    return None
