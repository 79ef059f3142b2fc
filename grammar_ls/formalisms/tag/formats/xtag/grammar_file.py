"""Reads XTAG's grammar file, such as `english.gram`, which names the other files of a grammar.

The file has a Lisp form `(defgrammar NAME SECTION…)`. A section such as `(:tree-files "lex" "auxs"
(:default-pathname "grammar" :type "trees"))` lists files, and ends with their folder and suffix. A
variable in a folder's name stands for the grammar file's own folder.
"""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.formalisms.tag.formats.xtag.equations import (
    EquationScanner,
    Side,
    describe_equations,
)
from grammar_ls.formalisms.tag.formats.xtag.lisp import Form, read_forms, read_properties
from grammar_ls.formalisms.tag.formats.xtag.problems import ProblemLog, XtagSyntaxError
from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.text.disk import display_path, resolve_relative
from grammar_ls.text.messages import did_you_mean
from grammar_ls.text.spans import EMPTY_SPAN, Location

_START_CATEGORY = "S"
_DATABASE_SUFFIX, _FLAT_SUFFIX = ".db", ".flat"


class Section(StrEnum):
    """The sections whose files are read. The values are their keywords."""

    TREES = ":tree-files"
    FAMILIES = ":family-files"
    LEXICON = ":lexicon-files"
    MORPHOLOGY = ":morphology-files"
    TEMPLATES = ":templates-files"
    DEFAULTS = ":syntax-default"


class GrammarFile(NamedTuple):
    """The content of a grammar file."""

    paths: dict[Section, list[Path]]
    """For each section, those of its files that exist."""
    start: StartCondition | None


def read_grammar_file(path: Path, source: str, files: Files, log: ProblemLog) -> GrammarFile:
    """Return what a grammar file declares, as far as it can be read."""
    paths: dict[Section, list[Path]] = {section: [] for section in Section}
    start = None
    with log.recovering():
        for form in _find_sections(path, source, log):
            if form.keyword in paths:
                paths[Section(form.keyword)] += _find_files(form.items[1:], files, log)
            elif not form.keyword:
                message = 'a section such as (:tree-files "name") must come here'
                raise XtagSyntaxError(form.location, message)
            elif form.keyword in (":default-pathname", ":pretty-name", ":start-feature"):
                if features := read_properties(form.items).get(":start-feature"):
                    start = _read_start(features, source, log)
            else:
                hint = did_you_mean(form.keyword, map(str, Section))
                log.skip(form.items[0].location, f"the section {form.keyword} is not read{hint}")
    return GrammarFile({section: list(dict.fromkeys(paths[section])) for section in paths}, start)


def _find_sections(path: Path, source: str, log: ProblemLog) -> Sequence[Form]:
    definitions = [form for form in read_forms(path, source) if form.keyword == "defgrammar"]
    if not definitions:
        raise XtagSyntaxError(Location(path, EMPTY_SPAN), "the file has no (defgrammar …)")
    for other in definitions[1:]:
        log.skip(other.items[0].location, "only the first defgrammar is read")
    return definitions[0].items[2:]


def _read_start(form: Form, source: str, log: ProblemLog) -> StartCondition | None:
    if not form.string:
        return None
    equations = list(
        EquationScanner(form.location.path, source, form.content_span).read_equations()
    )
    for equation in equations:
        if equation.nodes != {""}:
            raise XtagSyntaxError(equation.location, "a start feature cannot name a node")
    log.assume(form.location, f"the start features are taken to be those of {_START_CATEGORY}")
    features = describe_equations(equations).get(("", Side.BOTTOM), UNCONSTRAINED)
    return StartCondition(frozenset({_START_CATEGORY}), features, form.location)


def _find_files(forms: Sequence[Form], files: Files, log: ProblemLog) -> Iterator[Path]:
    """Yield the files that a section lists, and report those that do not exist."""
    properties = read_properties([item for form in forms for item in form.items])
    folder = _evaluate_folder(properties.get(":default-pathname"))
    file_type = properties[":type"].string if ":type" in properties else None
    for form in forms:
        if form.symbol and form.is_true:
            raise XtagSyntaxError(form.location, "the name of a file must be in double quotes")
        if form.string:
            name = form.string
            if file_type and not name.endswith(f".{file_type}"):
                name += f".{file_type}"
            if path := _find_file(folder, name, form.location, files, log):
                yield path


def _evaluate_folder(form: Form | None) -> str:
    """Return a folder's name, which is a string, or a concatenation of strings and variables."""
    if form is None:
        return ""
    return form.string or "".join(map(_evaluate_folder, form.items))


def _find_file(
    folder: str, name: str, location: Location, files: Files, log: ProblemLog
) -> Path | None:
    """Return the file that a name denotes, or the one that must stand in for it."""
    home = location.path.parent
    named = resolve_relative(resolve_relative(home, folder or "."), name)
    # A grammar may still name the folder in which its authors had installed it.
    for path in (named, home / named.parent.name / named.name):
        if path.suffix == _DATABASE_SUFFIX:  # XTAG compiles each database from a text file.
            path = path.with_suffix(_FLAT_SUFFIX)
        if files.exists(path):
            if path != named:
                log.assume(location, f"{display_path(path)} is read in place of {named.name}")
            return path
    message = f"there is no file {display_path(named)}"
    if named.suffix == _DATABASE_SUFFIX:
        flat = display_path(named.with_suffix(_FLAT_SUFFIX))
        message = f"there is no file {flat}, the text from which {named.name} is compiled"
    log.error("missing-file", location, message)
    return None
