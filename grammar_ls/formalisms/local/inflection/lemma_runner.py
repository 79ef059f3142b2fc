"""Runs one inflection graph on the inputs that a user gives it: lemmas, or whole entries."""

from collections.abc import Iterator

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.document import Files
from grammar_ls.formalisms.local.formats.delas.reader import parse_delas_entry, split_delas_line
from grammar_ls.formalisms.local.inflection.forms import (
    Failure,
    Form,
    UnsuitableLemmaError,
    list_forms,
)
from grammar_ls.formalisms.local.inflection.inflector import (
    InflectionClass,
    Inflector,
    MissingClassError,
    filter_forms,
)
from grammar_ls.formalisms.local.inflection.lemmas import (
    find_entries,
    invent_lemmas,
    is_semitic_graph,
)
from grammar_ls.formalisms.local.inflection.simple_words import SimpleWordClass
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.source import GraphSource


class LemmaRunner:
    """An inflection graph that is compiled by itself, and not as the class of an entry."""

    def __init__(self, source: GraphSource, files: Files) -> None:
        self._files = files
        self.inflector = Inflector(source.path, files)
        plain_class = self.inflector.compile(source, is_semitic=False)
        self.network = plain_class.network
        self._classes: dict[bool, InflectionClass] = {False: plain_class, True: plain_class}
        """The compiled class, by whether it is in Semitic mode."""
        self._is_semitic = False
        if isinstance(plain_class, SimpleWordClass):
            self._classes[True] = SimpleWordClass(self.network, is_semitic=True)
            self._is_semitic = is_semitic_graph(source.path, self.network, files)

    def inflect(
        self, text: str, deadline: Deadline, failures: list[Failure] | None = None
    ) -> list[Form]:
        """Return the forms of a lemma. Raises `UnsuitableLemmaError` if the graph cannot take it.

        A whole entry, such as `ktb,$V3`, also says whether the mode is Semitic, and may filter the
        forms. If `failures` is given, the paths that give no form are added to it.
        """
        lemma, is_semitic, code_filter = text.strip(), self._is_semitic, None
        if not lemma:
            return []
        if split_delas_line(lemma)["codes"] is not None:
            try:
                lemma, codes, _ = parse_delas_entry(lemma)
            except NotationError as error:
                raise UnsuitableLemmaError(f"{error}; write \\, for a comma in a lemma") from None
            is_semitic, code_filter = codes.is_semitic, codes.filter
        try:
            groups = self.inflector.inflect(self._classes[is_semitic], lemma, deadline, failures)
        except MissingClassError as error:  # One of the lemma's annotations names the class.
            raise UnsuitableLemmaError(str(error)) from None
        return [form for form in list_forms(filter_forms(groups, code_filter)) if form.text]

    def example_lemmas(self, deadline: Deadline) -> Iterator[str]:
        """Yield the lemmas of the graph's entries, shortest first, and then some made-up ones."""
        lemmas = (entry.lemma for entry in find_entries(self.network.path, self._files))
        yield from sorted(lemmas, key=len)
        if isinstance(word_class := self._classes[self._is_semitic], SimpleWordClass):
            yield from invent_lemmas(word_class, deadline)
