"""An analysis as its tree above the sentence, with each node tied to its own words."""

from collections.abc import Sequence
from itertools import count

from grammar_ls.errors import LimitError
from grammar_ls.formalisms.scsl.interpreter.structures import Structure
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.declarations import Declarations
from grammar_ls.language.pictures import Branch, Grove
from grammar_ls.language.sentences import Word
from grammar_ls.language.trees import DEEPEST


def grove(number: int, tree: Structure, words: Sequence[Word], declarations: Declarations) -> Grove:
    row = [Branch(word.text, id=f"{number}:w{at}", is_word=True) for at, word in enumerate(words)]
    ties: list[tuple[str, str]] = []
    numbers = count()

    def branch(structure: Structure, depth: int) -> Branch:
        if depth > DEEPEST:
            raise LimitError(f"a tree that nests more than {DEEPEST} deep cannot be drawn")
        name, own = f"{number}:n{next(numbers)}", structure.own_words
        ties.extend((name, word.id) for at, word in enumerate(row) if own >> at & 1)
        fields = (
            values.project(structure.node, frozenset({f})) for f in sorted(declarations.fields)
        )
        notes = list(filter(None, map(declarations.spell, fields)))
        children = [branch(each, depth + 1) for each in structure.children]
        return Branch(values.label_of(structure.node), children, notes, name)

    title = f"{number}. {' '.join(word.text for word in words)}"
    return Grove(title, [[branch(tree, 0)], row], ties)
