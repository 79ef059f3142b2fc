"""Reads the AT&T files that `grammar-ls fsm` operates on, and writes the result in their style.

A file may come from any tool. OpenFst treats every label but epsilon as an opaque symbol, so the
labels that mean more are dealt with here before two files are combined. Wildcards are expanded
(see `att_alphabets`). Flag diacritics are eliminated, unless the operation can leave them in place.

A file that `grammar-ls compile` wrote has two more special kinds of label: a catch-all label stands
for the unlisted members of a large character class, and a pattern label (`#ID`) says which of the
grammar's regular expressions a path belongs to. Such a file has a header, a JSON file beside it
that lists its classes and patterns. If either of two operands has a header, both are relabelled
over common character classes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.regular.formats.compiled import att, att_alphabets, text_format
from grammar_ls.formalisms.regular.formats.compiled.att import Arc, AttMachine
from grammar_ls.formalisms.regular.formats.compiled.att_files import read_att_file
from grammar_ls.formalisms.regular.model import characters
from grammar_ls.formalisms.regular.model.characters import CharClasses
from grammar_ls.formalisms.regular.model.flags import parse_flag
from grammar_ls.formalisms.regular.model.multichar import MulticharSymbols
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar
from grammar_ls.formalisms.regular.runtime.compiler.att_import import eliminate_flags
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.text.disk import display_path


class Operands:
    """The one or two AT&T files that an operation is applied to."""

    def __init__(
        self, paths: Sequence[Path], files: Files, *, as_acceptor: bool, combines: bool
    ) -> None:
        """Read the files. `combines` says whether the operation can take two of them."""
        headers = [text_format.read_header(path, files) for path in paths]
        self._att_files = [
            read_att_file(
                path,
                files,
                header.epsilon if header else None,
                as_acceptor=as_acceptor,
                is_bare_zero_epsilon=True,
            )
            for path, header in zip(paths, headers, strict=True)
        ]
        self._headers = [header.grammar if header else None for header in headers]
        self._options = files.options
        self._combines = combines
        self._common = self._find_common_classes() if combines and any(headers) else None
        """A grammar without patterns that has the common classes, if they are needed."""
        self._alphabet: set[str] = set()
        self.notes = [note for att_file in self._att_files for note in att_file.notes]

    def machines(self, operation: str, semiring: str) -> list[AttMachine]:
        """Return the machines that an operation is to be applied to."""
        machines = [att_file.machine for att_file in self._att_files]
        if self._common:
            machines = [
                machine._replace(arcs=list(_relabel(machine, header, self._common)))
                for machine, header in zip(machines, self._headers, strict=True)
            ]
        machines = att_alphabets.unify_labels(machines)
        known = list(map(att_alphabets.ordinary_labels, machines))
        if self._common:
            class_labels = set(_all_labels(self._common)) - {att.IDENTITY}
            self._alphabet |= class_labels
            for labels, header in zip(known, self._headers, strict=True):
                labels |= class_labels if header else set()
        self._alphabet.update(*known)
        if not self._combines:
            return machines

        machines = self._deal_with_flags(machines, operation, semiring)
        return [
            att_alphabets.expand_wildcards(machine, self._alphabet - labels)
            for machine, labels in zip(machines, known, strict=True)
        ]

    def _deal_with_flags(
        self, machines: list[AttMachine], operation: str, semiring: str
    ) -> list[AttMachine]:
        """Eliminate the flag diacritics that the operation would otherwise take for symbols.

        That can make a lexicon very large. So in a product the larger operand keeps its flags, and
        the other lets them pass. This adds equivalent paths, which the log semiring would sum up.
        """

        def without_flags(index: int) -> AttMachine:
            budget = Budget(self._options, display_path(self._att_files[index].path))
            return eliminate_flags(machines[index], budget)

        may_keep = not self._common  # A file with a header cannot have flags.
        if may_keep and operation == "union":
            return machines
        if may_keep and operation in ("compose", "intersect") and semiring == "tropical":
            first, second = machines
            if len(first.arcs) >= len(second.arcs):
                return [first, att_alphabets.let_flags_pass(without_flags(1), first)]
            return [att_alphabets.let_flags_pass(without_flags(0), second), second]
        return list(map(without_flags, range(len(machines))))

    def restore_wildcards(self, result: AttMachine) -> AttMachine:
        """Return an operation's result with wildcards that mean what those of the operands did."""
        result = att_alphabets.restore_wildcards(result)
        has_header = any(self._headers)  # A header has the alphabet.
        return result if has_header else att_alphabets.keep_alphabet(result, self._alphabet)

    def write_result(self, result: AttMachine, path: Path) -> dict[Path, bytes]:
        """Return the contents of the files that store a result at `path`.

        The result has the acceptor format if all the operands do, a symbol table unless all their
        labels are numbers, and a header if the operands provide one.
        """
        is_numeric = all(att_file.has_numeric_labels for att_file in self._att_files)
        as_acceptor = all(att_file.machine.has_acceptor_format for att_file in self._att_files)
        epsilon = self._choose_epsilon(result, is_numeric=is_numeric)
        contents = {path: att.write_machine(result, epsilon, as_acceptor=as_acceptor)}
        if not is_numeric:
            contents[att.symbol_table_path(path)] = att.write_symbol_table(result.labels, epsilon)

        header = self._headers[0]
        if self._common:
            header = replace(self._common, patterns=[text_format.default_pattern(result, path)])
        if header:
            contents[text_format.header_path(path)] = text_format.write_header(header, epsilon)
        return contents

    def _choose_epsilon(self, result: AttMachine, *, is_numeric: bool) -> str:
        """Return the result's epsilon label: an operand's if no arc clashes with it, or `@0@`."""
        for epsilon in (att_file.epsilon for att_file in self._att_files):
            if epsilon != att.EPSILON and (is_numeric or epsilon not in result.labels):
                return epsilon
        return att.EPSILON

    def _find_common_classes(self) -> CompiledGrammar:
        """Return the minterms of all the operands' classes and individual symbols."""
        symbols: list[str] = []
        for att_file, header in zip(self._att_files, self._headers, strict=True):
            if header and header.token_encoding:
                raise UnsupportedError(
                    f"{display_path(att_file.path)}: it reads tokens, and cannot be combined"
                )
            if header:  # Its classes cover what it reads, but it may write one member of a class.
                written = {arc.output for arc in att_file.machine.arcs if arc.output != arc.input}
                written -= set(map(text_format.pattern_label, header.patterns))
                symbols += [*text_format.symbols_of(written), *header.multichar.names]
            else:
                symbols += text_format.symbols_of(att_file.machine.labels)
        multichar = MulticharSymbols(symbols)
        sets = [characters.singleton(multichar.encode(symbol)) for symbol in symbols]
        for header in filter(None, self._headers):
            sets += (multichar.adopt(members, header.multichar) for members in header.classes.sets)
        classes = CharClasses.minterms_of([characters.UNICODE, *sets])
        return CompiledGrammar("general", False, classes, patterns=(), multichar=multichar)


def _all_labels(grammar: CompiledGrammar) -> Iterator[str]:
    for number, char_set in enumerate(grammar.classes.sets):
        yield from text_format.class_labels(number, char_set, grammar.multichar)


def _relabel(
    machine: AttMachine, header: CompiledGrammar | None, common: CompiledGrammar
) -> Iterator[Arc]:
    """Yield a machine's arcs over the common classes, with epsilon in place of pattern labels."""
    replacements = _split_catch_all_labels(header, common) if header else {}
    labels = {
        label: label if parse_flag(label) else text_format.normalize_label(label)
        for label in ["", *machine.labels]
    }
    labels |= dict.fromkeys(map(text_format.pattern_label, header.patterns if header else ()), "")
    for arc in machine.arcs:
        read, written = labels[arc.input], labels[arc.output]
        for new_input in replacements.get(read, [read]):
            outputs = [new_input] if read == written else replacements.get(written, [written])
            yield from (arc._replace(input=new_input, output=output) for output in outputs)


def _split_catch_all_labels(
    header: CompiledGrammar, common: CompiledGrammar
) -> dict[str, list[str]]:
    """Map each catch-all label of a file to the labels of the common classes that it covers."""
    replacements = {}
    for number, char_set in enumerate(header.classes.sets):
        *enumerated, last_label = text_format.class_labels(number, char_set, header.multichar)
        if not text_format.is_catch_all(last_label):
            continue  # The class is small, so each member has its own label.
        members = common.multichar.adopt(char_set, header.multichar)
        labels = {
            label
            for common_number, common_set in enumerate(common.classes.sets)
            if not characters.difference(common_set, members)
            for label in text_format.class_labels(common_number, common_set, common.multichar)
        }
        replacements[last_label] = sorted(labels - set(enumerated))
    return replacements
