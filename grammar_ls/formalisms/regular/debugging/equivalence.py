"""Decides whether two compiled regular grammars are equivalent, by searching their product.

Each grammar is one DFA, whose final states say which of its patterns (named regular expressions)
match. The DFA's symbols stand for character classes. A witness is a string that the two grammars
match with different patterns, or that only one of them matches.
"""

from grammar_ls.automata.words import access_words
from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.regular.model.characters import CharClasses
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar

MAX_WITNESSES = 100

_StatePair = tuple[int | None, int | None]
"""A state of each grammar. `None` is the dead state of a grammar that has rejected the input."""


def find_witnesses(
    old: CompiledGrammar, new: CompiledGrammar, deadline: Deadline
) -> list[str] | None:
    """Return a shortest witness for each product state at which the pattern names differ.

    Only the first `MAX_WITNESSES` such states are used, and the witnesses are sorted by length. An
    empty list means that the grammars are equivalent. The result is `None` if the grammars cannot
    be compared in this way: if their input types or their multi-character symbols differ, if
    they read tokens, or if a pattern has a transducer, whose equivalence is undecidable.
    """
    if not (_is_acceptor(old) and _is_acceptor(new)) or old.input_type != new.input_type:
        return None
    if old.multichar.names != new.multichar.names:
        return None

    classes = CharClasses.minterms_of([*old.classes.sets, *new.classes.sets])
    pairs, transitions = _build_product(old, new, classes, deadline)
    differing = [
        number
        for number, (old_state, new_state) in enumerate(pairs)
        if _pattern_names(old, old_state) != _pattern_names(new, new_state)
    ]
    access_word = access_words(transitions)
    words = map(access_word, differing[:MAX_WITNESSES])
    witnesses = {old.multichar.decode(classes.sample_text(word)) for word in words}
    if 0 in differing:
        witnesses.add("")
    return sorted(witnesses, key=lambda witness: (len(witness), witness))


def _build_product(
    old: CompiledGrammar, new: CompiledGrammar, classes: CharClasses, deadline: Deadline
) -> tuple[list[_StatePair], list[dict[str, int]]]:
    """Return the product's states, in breadth-first order, and its transitions.

    The product's labels are the symbols of `classes`, which must refine the classes of both
    grammars.
    """
    symbols = [chr(number) for number in range(len(classes.sets))]
    samples = classes.sample_text(symbols)
    old_symbols, new_symbols = samples.translate(old.classes), samples.translate(new.classes)

    pairs: list[_StatePair] = [(0, 0)]
    numbers = {pairs[0]: 0}
    transitions: list[dict[str, int]] = []
    for old_state, new_state in pairs:
        deadline.check()
        old_row = {} if old_state is None else old.transitions[old_state]
        new_row = {} if new_state is None else new.transitions[new_state]
        row = {}
        for symbol, old_symbol, new_symbol in zip(symbols, old_symbols, new_symbols, strict=True):
            target = (old_row.get(old_symbol), new_row.get(new_symbol))
            if target != (None, None):
                if target not in numbers:
                    numbers[target] = len(pairs)
                    pairs.append(target)
                row[symbol] = numbers[target]
        transitions.append(row)
    return pairs, transitions


def _is_acceptor(compiled: CompiledGrammar) -> bool:
    """Return whether a grammar reads characters and has no transducer."""
    has_transducer = any(pattern.transducer for pattern in compiled.patterns)
    return not compiled.token_encoding and not has_transducer


def _pattern_names(compiled: CompiledGrammar, state: int | None) -> set[str]:
    indices = () if state is None else compiled.accepting.get(state, ())
    return {compiled.patterns[index].name for index in indices}
