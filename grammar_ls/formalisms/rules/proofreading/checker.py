"""Proofreading a text with a grammar of inflectional rules (Trabalka and Bieliková's CheckText).

A word is wrong if it has no reading (morphological analysis), and a sentence is wrong if it has no
parse tree. To correct a sentence, each word in turn is replaced by all its other inflected forms at
once. One parse of the resulting word lattice shows which of the forms would give the sentence a
tree.

Any grammar covers only a part of its language, so most sentences without a tree are in fact right.
A cautious check reports a mistake only if it has evidence of one: a single change that gives the
sentence a tree, or letters that the grammar forbids. It calls the other sentences not covered.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.capabilities import ProofreadingMode
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.grammar import Progress
from grammar_ls.core.tokenization import InputWord, is_punctuation
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.rules.proofreading.results import (
    INCORRECT_SENTENCE,
    INCORRECT_WORD,
    LONG_SENTENCE,
    UNKNOWN_WORD,
    CheckedSentence,
    LongSentence,
    Mistake,
    SentenceStructure,
    UncoveredSentence,
)
from grammar_ls.formalisms.rules.proofreading.segmentation import split_lines, split_sentences
from grammar_ls.formalisms.rules.proofreading.suggestions import (
    match_case,
    other_inflections,
    similar_spellings,
)
from grammar_ls.formalisms.rules.runtime.morphology.analyzer import MorphologicalAnalyzer
from grammar_ls.formalisms.rules.runtime.parsing.chart import (
    AnalyzedWord,
    ChartParser,
    analyze_words,
)
from grammar_ls.formalisms.rules.runtime.parsing.forest import NodeParse, ParseForest
from grammar_ls.formalisms.rules.runtime.parsing.nodes import ChartNode
from grammar_ls.text.spans import EMPTY_SPAN, Edit, Span, apply_edits

MAX_SUGGESTIONS = 8
MAX_SENTENCE_WORDS = 100

MAX_CACHED_SENTENCES = 10_000
"""How many checked sentences are cached.

An editor checks the whole text after every edit, when almost all its sentences are unchanged.
"""

_ROMAN_NUMERAL = re.compile(r"(?=..)M{0,3}(?:C[MD]|D?C{0,3})(?:X[CL]|L?X{0,3})(?:I[XV]|V?I{0,3})")


class TextChecker:
    """Proofreads texts with one grammar."""

    def __init__(
        self,
        analyzer: MorphologicalAnalyzer,
        parser: ChartParser,
        start_category: str | None,
        new_deadline: Callable[[], Deadline],
    ) -> None:
        self._analyzer = analyzer
        self._parser = parser
        self._start_category = start_category
        self._new_deadline = new_deadline
        self._check_sentence_cached = lru_cache(MAX_CACHED_SENTENCES)(self._check_sentence)

    def check(
        self, text: str, mode: ProofreadingMode, progress: Progress | None
    ) -> Iterator[CheckedSentence]:
        """Yield each sentence of a text, with its tree or its mistakes."""

        def check_span(span: Span) -> CheckedSentence:
            return self._check_sentence_cached(text[slice(*span)], mode).shifted(span.start)

        for span in split_sentences(text, self._analyzer.is_in_lexicon):
            sentence = check_span(span)
            lines = split_lines(text, span)
            # A heading has no full stop, so it is joined to the sentence below it. If the whole is
            # wrong and each further line starts with a capital, the lines are checked separately.
            is_rejected = sentence.mistakes or sentence.not_covered
            if is_rejected and all(text[line.start].isupper() for line in lines[1:]):
                yield from map(check_span, lines)
            else:
                yield sentence
            if progress:
                progress(span.end / len(text))

    def _check_sentence(self, text: str, mode: ProofreadingMode) -> CheckedSentence:
        """Check the words of a sentence, and then its syntax if they are all correct."""
        span = Span(0, len(text))
        words = self._analyzer.tokenize(text)
        try:
            if unknown := [word for word in words if self._is_unknown(word, mode)]:
                return self._check_spelling(text, unknown, mode)
            return self._check_syntax(text, words, mode)
        except LimitError as failure:
            if not mode.is_cautious:
                raise
            return UncoveredSentence.of(span, text, str(failure))

    # Words

    def _is_unknown(self, word: InputWord, mode: ProofreadingMode) -> bool:
        if not _has_spelling(word):
            return False
        if not self._analyzer.readings(word.lookup_forms):
            return True
        return not mode.may_guess and not any(map(self._analyzer.is_attested, word.lookup_forms))

    def _check_spelling(
        self, text: str, unknown: Sequence[InputWord], mode: ProofreadingMode
    ) -> CheckedSentence:
        """Return the verdict on a sentence that has unknown words."""
        span = Span(0, len(text))
        mistakes = [self._word_mistake(word, text) for word in unknown]
        first = mistakes[0]
        # Without rules there is no tree to find, so any similar spelling corrects a word.
        correctable = [] if self._parser.rules else [item for item in mistakes if item.edits]
        if len(mistakes) == 1 and self._parser.rules:
            grammatical = [edit for edit in first.edits if self._gives_tree(text, first.span, edit)]
            others = [edit for edit in first.edits if edit not in grammatical]
            mistakes = [first._replace(edits=grammatical + others)]
            correctable = mistakes if grammatical else []
        if mode.is_cautious:
            mistakes = [
                mistake
                for mistake in mistakes
                if mistake.code == INCORRECT_WORD or mistake in correctable
            ]
        if not mistakes:
            return UncoveredSentence.of(span, text, first.reason)
        return CheckedSentence(span, text, None, mistakes)

    def _word_mistake(self, word: InputWord, sentence: str) -> Mistake:
        reason, forbidden_letters = self._analyzer.explain_unknown_word(word.text)
        if self._analyzer.readings(word.lookup_forms):
            reason = f"'{word.text}' is not in the lexicon"
        code = INCORRECT_WORD if forbidden_letters else UNKNOWN_WORD
        spellings = similar_spellings(word.text, self._analyzer)
        corrections = dict.fromkeys(match_case(spelling, word.text) for spelling in spellings)
        edits = [Edit(Span(0, word.span.width), correction) for correction in corrections]
        return Mistake(code, word.span, sentence[slice(*word.span)], reason, edits)

    def _gives_tree(self, sentence: str, part: Span, edit: Edit) -> bool:
        """Return whether a sentence has a tree after an edit, whose span is relative to `part`."""
        corrected = apply_edits(sentence, [Edit(edit.span.shifted(part.start), edit.replacement)])
        variants = self._punctuation_variants(self._analyzer.tokenize(corrected))
        return any(self._best_parse(words, self._new_deadline()) for words in variants)

    # Sentences

    def _check_syntax(
        self, text: str, words: Sequence[InputWord], mode: ProofreadingMode
    ) -> CheckedSentence:
        """Return the verdict on a sentence that has no unknown words."""
        span = Span(0, len(text))
        has_words = any(
            _has_spelling(word)
            or (not _is_punctuation_token(word) and self._analyzer.readings(word.lookup_forms))
            for word in words
        )
        if not self._parser.rules or not has_words:
            return CheckedSentence(span, text, None, [])

        if len(words) > MAX_SENTENCE_WORDS:
            reason = (
                f"a sentence of more than {MAX_SENTENCE_WORDS} words is not parsed; "
                "is a full stop missing?"
            )
            if mode.is_cautious:
                return LongSentence.of(span, text, reason)
            too_long = Mistake(LONG_SENTENCE, span, text, reason, [])
            return CheckedSentence(span, text, None, [too_long])

        deadline = self._new_deadline()
        variants = self._punctuation_variants(words)
        for variant in variants:
            if parse := self._best_parse(variant, deadline):
                return CheckedSentence(span, text, SentenceStructure.of(parse), [])
        reason, edits = self._diagnose_syntax(text, variants, mode, deadline)
        if mode.is_cautious and not edits:
            return UncoveredSentence.of(span, text, reason)
        ungrammatical = Mistake(INCORRECT_SENTENCE, span, text, reason, edits)
        return CheckedSentence(span, text, None, [ungrammatical])

    def _punctuation_variants(self, words: Sequence[InputWord]) -> list[Sequence[InputWord]]:
        """Return the versions of a sentence to parse, which differ in punctuation at its ends.

        The first version keeps such punctuation if it has a reading, and the second drops it all.
        The second is needed because a lexicon that was learnt from a treebank lists the full stop,
        although the rules may never use it.
        """

        def trim(is_dropped: Callable[[InputWord], bool]) -> tuple[InputWord, ...]:
            indices = [index for index, word in enumerate(words) if not is_dropped(word)]
            return tuple(words[indices[0] : indices[-1] + 1])

        def is_unknown_punctuation(word: InputWord) -> bool:
            return _is_punctuation_token(word) and not self._analyzer.readings(word.lookup_forms)

        return list(dict.fromkeys([trim(is_unknown_punctuation), trim(_is_punctuation_token)]))

    def _best_parse(self, words: Sequence[InputWord], deadline: Deadline) -> NodeParse | None:
        chart = self._parser.parse(analyze_words(words, self._analyzer), deadline)
        roots = chart.roots(self._start_category)
        return next(ParseForest(self._parser.rules, deadline).parses(roots), None)

    def _diagnose_syntax(
        self,
        text: str,
        variants: Sequence[Sequence[InputWord]],
        mode: ProofreadingMode,
        deadline: Deadline,
    ) -> tuple[str, list[Edit]]:
        """Return the message and the corrections for a sentence of which no variant has a tree."""
        # All the words have readings, so only a number, a symbol or punctuation can be unknown.
        for word in analyze_words(variants[0], self._analyzer):
            if not word.readings:
                return f"the grammar does not know '{word.text}'", []
        reason = f"the rules do not join these words into one {self._start_category or 'phrase'}"
        try:
            removals = _remove_repetitions(text, variants[0])
            if edits := [edit for edit in removals if self._gives_tree(text, EMPTY_SPAN, edit)]:
                return reason, edits[:1]
            for variant in variants:
                if edits := self._find_corrections(variant, mode, deadline):
                    return reason, edits
        except LimitError:
            reason += "; the search for a correction reached a limit"
        return reason, []

    def _find_corrections(
        self, words: Sequence[InputWord], mode: ProofreadingMode, deadline: Deadline
    ) -> list[Edit]:
        """Return the replacements of one word that give a sentence a tree, smallest edit first."""
        from rapidfuzz.distance import OSA

        analyzed_words = analyze_words(words, self._analyzer)
        # Guesses are so ambiguous that, among several of them, some respelling often gives a tree
        # by chance. That is no evidence of a mistake.
        may_respell = not mode.is_cautious or sum(map(_is_guessed, analyzed_words)) == 1
        ranked_edits = []
        for analyzed, word in zip(analyzed_words, words, strict=True):
            if substitutes := self._substitutes(analyzed, may_respell=may_respell):
                context = [other for other in analyzed_words if other is not analyzed]
                chart = self._parser.parse([*context, *substitutes], deadline)
                for text in _words_used_at(analyzed.position, chart.roots(self._start_category)):
                    correction = match_case(text, word.text)
                    is_guessed = not self._analyzer.is_in_lexicon(text)
                    rank = (OSA.distance(word.text, correction), is_guessed, word.span, correction)
                    ranked_edits.append((rank, Edit(word.span, correction)))
        return list(dict.fromkeys(edit for _, edit in sorted(ranked_edits)))[:MAX_SUGGESTIONS]

    def _substitutes(self, word: AnalyzedWord, *, may_respell: bool) -> list[AnalyzedWord]:
        """Return the words to try in place of a word, at its position in the lattice.

        They are its other inflected forms and, if the lexicon lacks the word, similar spellings.
        """
        analyzer = self._analyzer
        candidates = other_inflections(word.text, word.readings, analyzer)
        if may_respell and _is_guessed(word):
            candidates |= {spelling: [] for spelling in similar_spellings(word.text, analyzer)}
        substitutes = []
        for text, intended_readings in candidates.items():
            # Use only the readings that the candidate would get if it were typed, so that the
            # corrected sentence is sure to pass. For another form, also require its intended tag.
            intended_tags = {reading.tag.canonical for reading in intended_readings}
            readings = [
                reading
                for reading in analyzer.readings((text,))
                if not intended_tags or reading.tag.canonical in intended_tags
            ]
            substitutes.append(AnalyzedWord(word.position, text, readings))
        return substitutes


def _is_punctuation_token(word: InputWord) -> bool:
    return all(map(is_punctuation, word.text))


def _is_guessed(word: AnalyzedWord) -> bool:
    return all(reading.is_guessed for reading in word.readings)


def _has_spelling(word: InputWord) -> bool:
    """Return whether a token can be misspelt, unlike punctuation, `%`, `3.5`, `20th` or `XIV`."""
    text = word.text
    is_number = text[0].isdigit() or _ROMAN_NUMERAL.fullmatch(text)
    return any(map(str.isalpha, text)) and not is_number


def _remove_repetitions(sentence: str, words: Sequence[InputWord]) -> Iterator[Edit]:
    """Yield an edit for each word that is typed twice in a row, which keeps only the first."""
    for first, second in pairwise(words):
        if _has_spelling(first) and second.text in first.lookup_forms:
            yield Edit(Span(first.span.start, second.span.end), sentence[slice(*first.span)])


def _words_used_at(position: int, roots: Sequence[ChartNode]) -> set[str]:
    """Return the words at one position of a lattice that occur in some tree of the roots."""

    def children_at_position(node: ChartNode) -> Iterator[ChartNode]:
        children = (child for derivation in node.derivations for child in derivation.children)
        return (child for child in children if child.start <= position < child.end)

    return {node.word for node in reachable(roots, children_at_position) if node.word}
