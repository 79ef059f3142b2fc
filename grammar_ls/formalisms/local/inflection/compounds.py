"""Inflects compounds by unification, as MultiFlex does (Savary 2005).

Each path of the graph is a row of constituents and fixed texts, with equations over inflectional
categories. A path gives a form for each assignment of values to its variables under which all its
inflected constituents have a form. Those forms come from the constituents' own classes.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import InvalidGrammarError
from grammar_ls.formalisms.local.formats.delas.reader import Constituent
from grammar_ls.formalisms.local.inflection.equations import (
    ConstituentReference,
    Equation,
    read_compound_input,
    read_compound_output,
)
from grammar_ls.formalisms.local.inflection.forms import (
    Ending,
    Failure,
    FormGroup,
    UnsuitableLemmaError,
    escape_form,
)
from grammar_ls.formalisms.local.inflection.morphology import (
    EMPTY_VALUE,
    Feature,
    Features,
    Morphology,
)
from grammar_ls.formalisms.local.inflection.paths import GraphPath, InflectionNetwork

InflectWord = Callable[[str, str], Sequence[FormGroup]]
"""A function that inflects a simple word, given its lemma and the name of its class."""

_Bindings = dict[str, Feature]
"""The value of each unification variable that has one, with the category that it belongs to."""


class _Part(NamedTuple):
    """A constituent or a fixed text of a path, with the step at which the path has it."""

    content: ConstituentReference | str
    step: GraphPath


class _CompoundPath(NamedTuple):
    """A complete path through the graph."""

    path: GraphPath
    parts: list[_Part]
    outputs: list[Equation]
    """The equations of the outputs. Unitex writes the letters of later boxes first."""


class _PartialForm(NamedTuple):
    """The text that the first parts of a path have made, under some values of its variables."""

    text: str
    bindings: _Bindings


class _Paradigm(NamedTuple):
    """The features that a constituent has in the compound's lemma, and all its forms."""

    features: Features
    forms: dict[frozenset[tuple[str, str]], list[str]]


class CompoundClass:
    """A compiled inflection class for compounds."""

    def __init__(
        self, network: InflectionNetwork, morphology: Morphology, deadline: Deadline
    ) -> None:
        self.network = network
        self._morphology = morphology
        self._paths = list(map(_read_path, network.complete_paths(deadline)))

    def inflect(
        self,
        constituents: Sequence[Constituent],
        inflect_word: InflectWord,
        deadline: Deadline,
        failures: list[Failure] | None = None,
    ) -> list[FormGroup]:
        """Return a compound's forms. Raises `UnsuitableLemmaError` if it does not suit the class.

        If `failures` is given, the paths that give no form are added to it, and a form that several
        paths give is listed for each.
        """
        compound = _Compound(constituents, self._morphology, inflect_word, deadline)
        endings: dict[object, Ending] = {}
        for compound_path in self._paths:
            for ending in compound.follow(compound_path, failures):
                key = (ending.suffix, frozenset(ending.inflection_code))
                endings.setdefault(key if failures is None else (key, id(compound_path)), ending)
        return [FormGroup("", list(endings.values()))] if endings else []


def _read_path(path: GraphPath) -> _CompoundPath:
    steps = path.steps()
    parts = [
        _Part(content, step) for step in steps for content in read_compound_input(step.alternative)
    ]
    outputs = [
        equation
        for step in reversed(steps)
        if step.output
        for equation in read_compound_output(step.box.content)
    ]
    return _CompoundPath(path, parts, outputs)


class _Compound:
    """One compound that is being inflected."""

    def __init__(
        self,
        constituents: Sequence[Constituent],
        morphology: Morphology,
        inflect_word: InflectWord,
        deadline: Deadline,
    ) -> None:
        self._constituents = constituents
        self._morphology = morphology
        self._inflect_word = inflect_word
        self._deadline = deadline
        self._paradigms: dict[int, _Paradigm] = {}

    def follow(self, path: _CompoundPath, failures: list[Failure] | None) -> Iterator[Ending]:
        """Yield the forms that one path gives, each as the suffix of an ending."""
        partial_forms = [_PartialForm("", {})]
        for part in path.parts:
            partial_forms = [
                longer for shorter in partial_forms for longer in self._append(shorter, part)
            ]
            if not partial_forms:
                if failures is not None and isinstance(part.content, ConstituentReference):
                    text = self._constituents[part.content.number - 1].text
                    cause = f"'{text}' has no form with these features"
                    failures.append(Failure(part.step, cause))
                return
        for text, bindings in partial_forms:
            for features, _ in self._solve(path.outputs, bindings, {}):
                code = self._write_code(features, path.path)
                yield Ending(text, code, f":{code}" if code else "", path.path)

    def _append(self, partial_form: _PartialForm, part: _Part) -> Iterator[_PartialForm]:
        """Yield the ways in which one more part can follow a partial form."""
        (text, bindings), reference = partial_form, part.content
        if isinstance(reference, str):
            yield _PartialForm(text + escape_form(reference), bindings)
            return
        if reference.number > len(self._constituents):
            raise UnsuitableLemmaError(
                f"{part.step.box.position} asks for constituent {reference.number}, but there are "
                f"only {len(self._constituents)}, counting spaces and punctuation"
            )
        if not reference.equations:
            yield _PartialForm(text + self._constituents[reference.number - 1].text, bindings)
            return
        if reference.number not in self._paradigms:
            self._paradigms[reference.number] = self._make_paradigm(reference.number, part.step)
        in_lemma, forms = self._paradigms[reference.number]
        for features, extended in self._solve(reference.equations, bindings, in_lemma):
            for form in forms.get(_applicable({**in_lemma, **features}), ()):
                yield _PartialForm(text + form, extended)

    def _solve(
        self, equations: Sequence[Equation], bindings: _Bindings, in_lemma: Features
    ) -> Iterator[tuple[Features, _Bindings]]:
        """Yield each solution of some equations: its features, and the extended bindings."""
        choices = [self._possible_values(equation, bindings, in_lemma) for equation in equations]
        for values in product(*choices):
            self._deadline.check()
            features: dict[str, str] = {}
            extended = dict(bindings)
            for equation, value in zip(equations, values, strict=True):
                feature = Feature(equation.category, value)
                features.setdefault(*feature)
                if (
                    equation.has_variable
                    and extended.setdefault(equation.value, feature) != feature
                ):
                    break
            else:
                yield features, extended

    def _possible_values(
        self, equation: Equation, bindings: _Bindings, in_lemma: Features
    ) -> Sequence[str]:
        category = equation.category
        if equation.is_inherited:
            return [in_lemma.get(category) or self._morphology.default_value(category)]
        if not equation.has_variable:
            return [equation.value]
        bound = bindings.get(equation.value)
        return [bound.value] if bound else self._morphology.values[category]

    def _make_paradigm(self, number: int, step: GraphPath) -> _Paradigm:
        text, annotation = self._constituents[number - 1]
        if annotation is None:
            raise UnsuitableLemmaError(
                f"{step.box.position} inflects constituent {number}, so '{text}' needs its lemma, "
                f"class and code, as in '{text}({text}.N1:s)'"
            )
        in_lemma = self._morphology.read_code(annotation.code)
        if in_lemma is None:
            raise UnsuitableLemmaError(f"Equivalences.txt lacks a letter of '{annotation.code}'")
        paradigm = _Paradigm(in_lemma, {})
        for stem, endings in self._inflect_word(annotation.lemma, annotation.class_name):
            for ending in endings:
                if features := self._morphology.read_code(ending.inflection_code):
                    paradigm.forms.setdefault(_applicable(features), []).append(
                        stem + ending.suffix
                    )
        return paradigm

    def _write_code(self, features: Features, path: GraphPath) -> str:
        letters = []
        for feature in map(Feature._make, features.items()):
            if feature in self._morphology.letters:
                letters.append(self._morphology.letters[feature])
            elif feature.value != EMPTY_VALUE:
                raise InvalidGrammarError(
                    f"{path.box.position}: Equivalences.txt has no letter for {'='.join(feature)}"
                )
        return "".join(letters)


def _applicable(features: Features) -> frozenset[tuple[str, str]]:
    """Return the features whose value is not the empty one, by which forms are compared."""
    return frozenset(feature for feature in features.items() if feature[1] != EMPTY_VALUE)
