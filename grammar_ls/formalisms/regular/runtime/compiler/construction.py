"""Builds the minimal automaton of a term, a regular expression whose macros have been expanded.

Union, concatenation and repetition are built by Thompson's construction (1968), and the resulting
NFA is determinized and minimized. The other operators need the finished automata of their operands:
intersection and difference use the product construction, and most transducer operators use OpenFst.
The rules that OpenFst cannot compile are left to `replacement`. A word list or a table of pairs is
built directly, by the algorithm of Daciuk et al. (2000).

Symbols stand for character classes. A transducer is built as an automaton over input-output labels.
A slot, which is a named capture group, becomes a pair of marker arcs around its operand.
"""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import cast

from grammar_ls.automata.acyclic import dfa_from_words
from grammar_ls.automata.dfa import Dfa
from grammar_ls.automata.products import boolean_combination
from grammar_ls.errors import InvalidGrammarError
from grammar_ls.formalisms.regular.model.expressions import RuleMode
from grammar_ls.formalisms.regular.runtime.compiled import (
    SLOT_CLOSE,
    SLOT_OPEN,
    CompiledGrammar,
    Fsm,
    FstLabel,
    Label,
    invert,
    project_input,
    simplify_label,
    to_fst_label,
)
from grammar_ls.formalisms.regular.runtime.compiler import terms
from grammar_ls.formalisms.regular.runtime.compiler.alphabet import Alphabet
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.formalisms.regular.runtime.compiler.nfa import FINAL, INITIAL, Nfa
from grammar_ls.formalisms.regular.runtime.compiler.replacement import (
    BOUNDARY,
    ReplacementCompiler,
    RuleAutomata,
)
from grammar_ls.formalisms.regular.runtime.compiler.terms import Term

_BOOLEAN_OPERATORS = {"INTERSECTION": (0, 1), "DIFFERENCE": (0,)}
"""For each operator, the indices of the operands that must accept a word. The others must not."""
_NFA_OPERATORS = ("UNION", "CONCAT", "REVERSE")
"""The operators that are built as an NFA here, and not by a product or by OpenFst."""
_OPERATORS_ON_TRANSDUCERS = ("COMPOSE", "WEIGHT", "INVERT", "PROJECT")


class FsmBuilder:
    """Builds the minimal automata of terms over one alphabet, and caches them."""

    def __init__(self, alphabet: Alphabet, budget: Budget, *, minimizes_subterms: bool) -> None:
        """Create a builder.

        With `minimizes_subterms` (the setting `LOCAL_OPT`), each operand is minimized before it is
        combined with others.
        """
        self._alphabet = alphabet
        self._classes = alphabet.classes
        self._budget = budget
        self._minimizes_subterms = minimizes_subterms
        self._cache: dict[Term, Fsm] = {}

    def build(self, term: Term) -> Fsm:
        """Return the minimal automaton of a term."""
        if term not in self._cache:
            self._cache[term] = self._build_uncached(term)
        return self._cache[term]

    def _build_uncached(self, term: Term) -> Fsm:
        if isinstance(term, terms.Shared):
            return self.build(term.operands[0])
        if isinstance(term, terms.WordList):
            return self._build_word_list(term)
        if isinstance(term, terms.PairTable):
            return self._build_table(term)
        if isinstance(term, terms.Rule):
            return self._build_rule(term)
        if isinstance(term, terms.Operation) and term.operator == "PARALLEL":
            *rules, sigma_star = term.operands
            return self._build_parallel_rules(cast(list[terms.Rule], rules), sigma_star)
        if isinstance(term, terms.Operation) and term.operator not in _NFA_OPERATORS:
            return self._apply_operator(term)
        nfa = Nfa(self._budget)
        self._add_inline(nfa, INITIAL, term, FINAL)
        return nfa.to_minimal_dfa()

    def _build_word_list(self, term: terms.WordList) -> Fsm:
        dfa = dfa_from_words(self._alphabet.encode_words(term))
        self._budget.check_states(len(dfa.transitions))
        # Each character of a word is a class of its own, so the relabelled DFA is still minimal.
        symbol_of = self._classes
        for row in dfa.transitions:
            arcs = [(symbol_of[ord(character)], target) for character, target in row.items()]
            row.clear()
            row.update(arcs)
        return cast(Fsm, dfa)

    def _build_table(self, table: terms.PairTable) -> Fsm:
        """Align each pair from the left, and build the automaton of the words of their labels."""
        codes: dict[Label, str] = {}
        words = []
        for pair in table.pairs:
            sides = (
                self._alphabet.multichar.encode(side).translate(self._classes) for side in pair
            )
            aligned = zip_longest(*sides, fillvalue="")
            labels = (simplify_label(FstLabel(read, written)) for read, written in aligned)
            words.append("".join([codes.setdefault(label, chr(len(codes))) for label in labels]))
        dfa = dfa_from_words(words)
        self._budget.check_states(len(dfa.transitions))
        labels_by_code = list(codes)
        rows = [
            {labels_by_code[ord(code)]: to for code, to in row.items()} for row in dfa.transitions
        ]
        return Dfa(rows, dfa.finals)

    def _apply_operator(self, term: terms.Operation) -> Fsm:
        """Apply a Boolean or a transducer operator to the automata of its operands."""
        operands = list(map(self.build, term.operands))
        _check_operand_labels(
            term, operands, may_rewrite=term.operator in _OPERATORS_ON_TRANSDUCERS
        )
        on_state = self._budget.growth_counter_for(operands)
        if term.operator in _BOOLEAN_OPERATORS:
            return boolean_combination(operands, _BOOLEAN_OPERATORS[term.operator], on_state)
        if term.operator == "INVERT":
            return invert(operands[0])
        if term.operator == "PROJECT":
            return cast(Fsm, project_input(operands[0], on_state))
        return self._apply_openfst(term, operands)

    def _apply_openfst(self, term: terms.Operation, operands: Sequence[Fsm]) -> Fsm:
        from grammar_ls.formalisms.regular.runtime.compiler.openfst import apply_transducer_operator

        nfa = Nfa(self._budget)
        apply_transducer_operator(term, operands, self._classes, nfa)
        return nfa.to_minimal_dfa()

    def _build_rule(self, rule: terms.Rule) -> Fsm:
        """Build one rule, with OpenFst if it is a plain rule of the kind that OpenFst has."""
        mapping, *contexts, any_string = rule.operands
        left, right = map(self.build, contexts)
        has_boundary = any(BOUNDARY in row for row in (*left.transitions, *right.transitions))
        is_cross = isinstance(mapping, terms.Operation) and mapping.operator == "CROSS"
        if rule.mode != RuleMode() or has_boundary or not is_cross:
            return self._build_parallel_rules([rule], any_string)

        source, target, sigma_star = map(self.build, (*mapping.operands, any_string))
        operands = [source, target, left, right, sigma_star]
        _check_operand_labels(rule, operands, may_rewrite=False)
        # OpenFst determinizes these three automata, and cannot be interrupted. So each is first
        # built here, under the budget's limits, and then discarded.
        self._build_suffix_dfa(left, sigma_star)
        self._build_suffix_dfa(right, sigma_star, reverse=True)
        self._build_suffix_dfa(source, sigma_star, reverse=True)
        return self._apply_openfst(rule, operands)

    def _build_parallel_rules(self, rules: Sequence[terms.Rule], any_string: Term) -> Fsm:
        alphabet = cast(list[str], list(self.build(any_string).transitions[0]))
        any_prefix: Fsm = Dfa([dict.fromkeys([*alphabet, BOUNDARY], 0)], frozenset([0]))
        automata, state_count = [], 0
        for rule in rules:
            mapping, left, right = map(self.build, rule.operands[:3])
            _check_operand_labels(rule, [mapping], may_rewrite=True)
            _check_operand_labels(rule, [left, right], may_rewrite=False)
            domain = project_input(mapping, self._budget.growth_counter_for([mapping]))
            left = self._build_suffix_dfa(left, any_prefix)
            automata.append(RuleAutomata(mapping, domain, left, right, rule.mode))
            state_count += len(mapping.transitions) + len(domain.transitions)
        nfa = Nfa(self._budget)
        ReplacementCompiler(automata, alphabet).build(nfa, self._budget.growth_counter(state_count))
        return nfa.to_minimal_dfa()

    def _build_suffix_dfa(self, machine: Fsm, any_prefix: Fsm, *, reverse: bool = False) -> Fsm:
        """Return the DFA of any prefix followed by a machine, or by the machine's reversal."""
        nfa = Nfa(self._budget)
        middle = nfa.add_state()
        nfa.embed(INITIAL, any_prefix, middle)
        nfa.embed(middle, machine, FINAL, reverse=reverse)
        return nfa.to_minimal_dfa()

    def _add_term(self, nfa: Nfa, start: int, term: Term, end: int) -> None:
        """Add the paths of a term from `start` to `end`, inline or as a copy of its automaton.

        No new arc leads into `start` or out of `end`, so other terms can share those states.
        """
        if isinstance(term, terms.WordList) and len(term.words) <= 1:
            for word in self._alphabet.encode_words(term):
                nfa.add_path(start, word.translate(self._classes), end)
        elif isinstance(term, terms.OneOf | terms.Sigma | terms.TokenTest) or (
            not self._minimizes_subterms and terms.is_rational_operation(term)
        ):
            self._add_inline(nfa, start, term, end)
        else:
            nfa.embed(start, self.build(term), end)

    def _add_repeated_term(self, nfa: Nfa, start: int, term: Term, end: int) -> None:
        """Add one of several copies of a term, minimized first to keep each copy small."""
        nfa.embed(start, self.build(term), end)

    def _add_inline(self, nfa: Nfa, start: int, term: Term, end: int) -> None:
        """Add the states and arcs of a term's own operator, and then add its operands."""
        match term:
            case terms.Repetition():
                self._add_repetition(nfa, start, term, end)
            case terms.Slot(name):
                inner_start, inner_end = nfa.add_state(), nfa.add_state()
                nfa.add_arc(start, FstLabel("", "", slot_marker=SLOT_OPEN + name), inner_start)
                self._add_term(nfa, inner_start, term.operands[0], inner_end)
                nfa.add_arc(inner_end, FstLabel("", "", slot_marker=SLOT_CLOSE + name), end)
            case terms.Boundary():
                nfa.add_path(start, [[BOUNDARY]], end)
            case terms.Precompiled(compiled):
                self._add_precompiled(nfa, start, compiled, end)
            case terms.Operation("UNION"):
                for operand in term.operands:
                    self._add_term(nfa, start, operand, end)
            case terms.Operation("CONCAT"):
                for operand in term.operands:
                    after_operand = nfa.add_state()
                    self._add_term(nfa, start, operand, after_operand)
                    start = after_operand
                nfa.add_arc(start, None, end)
            case terms.Operation("REVERSE"):
                machine = self.build(term.operands[0])
                if any(label.slot_marker for label in _fst_labels(machine)):
                    raise InvalidGrammarError(f"{term.position}: slots cannot be reversed")
                nfa.embed(start, machine, end, reverse=True)
            case _:
                steps = list(map(self._classes.symbols_of, self._alphabet.char_sets(term)))
                nfa.add_path(start, steps, end)

    def _add_repetition(self, nfa: Nfa, start: int, term: terms.Repetition, end: int) -> None:
        """Add a chain of copies of the operand. Without a maximum, the last copy is a loop."""
        copies = max(term.minimum, 1) if term.maximum is None else term.maximum
        self._budget.check_states(copies)
        add_operand = self._add_repeated_term if copies > 1 else self._add_term
        for count in range(copies):
            if count >= term.minimum:
                nfa.add_arc(start, None, end)
            before, after = nfa.add_state(), nfa.add_state()
            nfa.add_arc(start, None, before)
            add_operand(nfa, before, term.operands[0], after)
            if term.maximum is None and count == copies - 1:
                nfa.add_arc(after, None, before)
            start = after
        nfa.add_arc(start, None, end)

    def _add_precompiled(self, nfa: Nfa, start: int, compiled: CompiledGrammar, end: int) -> None:
        """Add an imported grammar, splitting each of its classes into those of this alphabet."""
        new_symbols = {
            chr(number): self._classes.symbols_of(char_set)
            for number, char_set in enumerate(self._alphabet.imported_sets(compiled))
        }
        new_symbols[""] = [""]

        def relabel(label: FstLabel) -> Iterator[Label]:
            is_copy = label.output == label.input
            for input_symbol in new_symbols[label.input]:
                for output_symbol in [input_symbol] if is_copy else new_symbols[label.output]:
                    yield simplify_label(label._replace(input=input_symbol, output=output_symbol))

        for machine in compiled.component_machines():
            rows = [
                {new: target for old, target in row.items() for new in relabel(to_fst_label(old))}
                for row in machine.transitions
            ]
            nfa.embed(start, Dfa(rows, machine.finals), end)


def _check_operand_labels(
    term: terms.Operation, operands: Sequence[Fsm], *, may_rewrite: bool
) -> None:
    """Raise if an operand has a slot, or is a transducer although `may_rewrite` is false."""
    labels = [label for operand in operands for label in _fst_labels(operand)]
    if any(label.slot_marker for label in labels):
        raise InvalidGrammarError(f"{term.position}: this operator cannot be applied to slots")
    if labels and not may_rewrite:
        raise InvalidGrammarError(
            f"{term.position}: this operator cannot be applied to transducers"
        )


def _fst_labels(machine: Fsm) -> list[FstLabel]:
    """Return the labels that do anything other than copy their input."""
    return [label for row in machine.transitions for label in row if isinstance(label, FstLabel)]
