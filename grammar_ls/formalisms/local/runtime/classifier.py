"""Decides which of a local grammar's terms read a token or a compound word.

A term is a literal, a class of tokens such as `<WORD>`, or a dictionary lookup by a lexical mask
such as `<be.V:P3s>`. It may have a filter, a regular expression that the text must match too. A
compound word is a dictionary form of several tokens, and a tagged token, such as `{cats,cat.N:p}`,
carries its own dictionary entry.

A term is identified by its index in `TransitionTables.terms`. The terms are indexed by spelling, by
lemma and by kind, so that a token is not tested against each of them in turn.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import compress, count, repeat
from typing import TYPE_CHECKING

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.formats.dela.reader import DelaCodes, DelaEntry
from grammar_ls.formalisms.local.model.filters import MAX_QUICK_LENGTH
from grammar_ls.formalisms.local.model.masks import EntryKind, LexicalMask
from grammar_ls.formalisms.local.model.terms import (
    DictionaryLookup,
    LiteralTerm,
    MetaSymbol,
    Term,
    TokenCategory,
    TokenClass,
)
from grammar_ls.formalisms.local.runtime.lexicon import (
    DelaLexicon,
    TokenInfo,
    TokenShape,
    load_lexicon,
)
from grammar_ls.formalisms.local.runtime.token_classes import NO_CLASS, ClassifiedTokens
from grammar_ls.formalisms.local.runtime.tokenizer import TOKEN_END, TokenizedText
from grammar_ls.text.normalization import to_nfc

if TYPE_CHECKING:
    import regex

SENTENCE_TAG = "{S}"
STOP_TAG = "{STOP}"

_MasksByLemma = dict[str, list[tuple[int, LexicalMask]]]
"""For each lemma, the terms whose masks name it, each with its mask."""


class TokenClassifier:
    """An index of one grammar's terms, which finds those that read a given token."""

    def __init__(
        self, terms: Sequence[Term], lexicon: DelaLexicon, tag_codes: frozenset[str]
    ) -> None:
        """Index some terms. `tag_codes` are the codes that the text's tagged tokens have."""
        self.bare_lemmas: set[str] = set()
        """The names of the bare masks, such as `<be>`, that are no code and so count as lemmas."""
        self._tag_codes = tag_codes
        self._lexicon = lexicon
        self._alphabet = lexicon.alphabet
        self._sentence_tag_terms: list[int] = []
        self._literals_by_key: dict[str, list[tuple[int, LiteralTerm]]] = {}
        self._complemented_literals: set[int] = set()
        self._token_classes: list[tuple[int, TokenClass]] = []
        self._number_terms: list[int] = []
        self._entry_kind_lookups: list[tuple[int, DictionaryLookup]] = []
        self._negated_lookups: list[tuple[int, DictionaryLookup]] = []
        self._masks_by_lemma: _MasksByLemma = {}
        self._masks_without_lemma: list[tuple[int, LexicalMask]] = []
        self._masks: dict[int, LexicalMask] = {}
        self._filters: dict[int, regex.Pattern[str]] = {}
        self._quick_filters: set[int] = set()
        self._terms_by_profile: dict[int, frozenset[int]] = {}
        self._terms_by_class: dict[int, frozenset[int]] = {NO_CLASS: frozenset()}
        self._terms_by_codes: dict[DelaCodes, list[int]] = {}
        for term_id, term in enumerate(terms):
            self._add_term(term_id, term)

        self.has_lookups = bool(self._masks)
        if not self.has_lookups:  # Then looking the tokens up would be a waste of time.
            self._lexicon = load_lexicon((), self._alphabet)
        self.has_numbers = bool(self._number_terms)
        self.unknown_word_terms = {
            term_id for term_id, term in self._negated_lookups if term.mask.entry_kind
        }
        """The `<!DIC>` terms, which read unknown words but not the parts of a compound."""

    def _add_term(self, term_id: int, term: Term) -> None:
        if isinstance(term, MetaSymbol):
            if term is MetaSymbol.SENTENCE_TAG:
                self._sentence_tag_terms.append(term_id)
            return
        if term.filter:
            self._filters[term_id] = term.filter.compile(self._alphabet.capitals)
            if term.filter.is_quick:
                self._quick_filters.add(term_id)
        if isinstance(term, LiteralTerm):
            key = self._alphabet.fold(term.text)
            self._literals_by_key.setdefault(key, []).append((term_id, term))
            if term.complement:
                self._complemented_literals.add(term_id)
        elif isinstance(term, DictionaryLookup):
            self._add_lookup(term_id, term)
        elif term.category is TokenCategory.NUMBER and not term.complement:
            self._number_terms.append(term_id)
        else:
            self._token_classes.append((term_id, term))

    def _add_lookup(self, term_id: int, term: DictionaryLookup) -> None:
        mask = term.mask
        if mask.is_bare:
            (name,) = mask.required
            if name not in self._tag_codes and not self._lexicon.has_code(name):
                mask = LexicalMask(mask.text, mask.negated, lemma=name)
                self.bare_lemmas.add(name)
        self._masks[term_id] = mask
        # Unitex ignores the `!` of a mask with a lemma.
        if term.complement or (mask.negated and mask.lemma is None):
            self._negated_lookups.append((term_id, term))
        if mask.entry_kind:
            self._entry_kind_lookups.append((term_id, term))
        elif mask.lemma is None:
            self._masks_without_lemma.append((term_id, mask))
        else:
            self._masks_by_lemma.setdefault(mask.lemma, []).append((term_id, mask))

    def terms_for_token(self, token: str, deadline: Deadline) -> frozenset[int]:
        """Return the terms that read exactly this token, apart from `<NB>`, which reads numbers."""
        return self._terms_for_info(token, self._lexicon.token_info(token), deadline)

    def terms_for_tokens(
        self, tokens: TokenizedText, token_ids: list[int], deadline: Deadline
    ) -> list[frozenset[int]]:
        """Return what `terms_for_token` does for many of a text's distinct tokens.

        Most get the terms of their class of tokens. The end of the text must not be among them.
        """
        classified = self._lexicon.classify(tokens)
        words = list(map(classified.words.__getitem__, token_ids))
        classes = list(map(classified.classes.__getitem__, token_ids))
        for token_class, token_id in dict(zip(classes, token_ids, strict=True)).items():
            if token_class not in self._terms_by_class:
                deadline.check()
                info = self._lexicon.class_info(classified, token_id)
                self._terms_by_class[token_class] = self._profile_terms(info)
        term_sets = list(map(self._terms_by_class.__getitem__, classes))

        if self._filters:
            indexes_by_terms: dict[frozenset[int], list[int]] = defaultdict(list)
            for index, terms in enumerate(term_sets):
                indexes_by_terms[terms].append(index)
            for terms, indexes in indexes_by_terms.items():
                filtered = self._filter_all(terms, list(map(words.__getitem__, indexes)), deadline)
                for index, kept in zip(indexes, filtered, strict=False):
                    term_sets[index] = kept

        exceptions = self._find_named_tokens(classified, token_ids)
        exceptions.update(compress(token_ids, map(NO_CLASS.__eq__, classes)))
        for index in compress(count(), map(exceptions.__contains__, token_ids)):
            deadline.check()
            info = self._lexicon.classified_token_info(classified, token_ids[index])
            term_sets[index] = self._terms_for_info(words[index], info, deadline)
        return term_sets

    def _filter_all(
        self, terms: frozenset[int], texts: list[str], deadline: Deadline
    ) -> Iterator[frozenset[int]]:
        """Yield what `_apply_filters` does for each of some texts that have the same terms."""
        filtered = list(terms.intersection(self._filters))
        if not filtered:
            return repeat(terms)

        @cache
        def kept_terms(*verdicts: bool) -> frozenset[int]:
            return terms.difference(filtered).union(compress(filtered, verdicts))

        verdicts = (
            map(self.passes_filter, repeat(term), texts, repeat(deadline)) for term in filtered
        )
        return map(kept_terms, *verdicts)

    def _find_named_tokens(self, classified: ClassifiedTokens, token_ids: list[int]) -> set[int]:
        """Return the tokens that differ from their classes, by a spelling or a lemma in a term."""
        if self._complemented_literals:
            return set(token_ids)
        named: set[int] = set()
        if self._literals_by_key:
            joined = TOKEN_END.join(map(classified.words.__getitem__, token_ids))
            keys = self._alphabet.fold(joined).split(TOKEN_END)
            named.update(compress(token_ids, map(self._literals_by_key.__contains__, keys)))
        if self._masks_by_lemma:
            named |= classified.find_lemmas(token_ids, self._masks_by_lemma)
        return named

    def _profile_terms(self, info: TokenInfo) -> frozenset[int]:
        """Return the non-literal terms of a token, apart from any that name its lemma.

        Those are the same for all the tokens with one profile (shape and dictionary codes).
        """
        if info.profile not in self._terms_by_profile:
            self._terms_by_profile[info.profile] = self._non_literal_terms(info, {})
        return self._terms_by_profile[info.profile]

    def _terms_for_info(self, token: str, info: TokenInfo, deadline: Deadline) -> frozenset[int]:
        if token == STOP_TAG:
            return frozenset()
        by_lemma = self._masks_by_lemma
        if by_lemma and any(to_nfc(entry.lemma) in by_lemma for entry in info.entries):
            terms = self._non_literal_terms(info, by_lemma)
        else:
            terms = self._profile_terms(info)

        if token == SENTENCE_TAG:
            terms = terms.union(self._sentence_tag_terms)
        elif info.key in self._literals_by_key or info.is_tagged or self._complemented_literals:
            # A complemented literal reads the token exactly if its spelling does not match.
            terms |= self._matching_literals(token, info.form) ^ self._complemented_literals
        return self._apply_filters(terms, info.form, deadline) if self._filters else terms

    def terms_for_compound(self, entries: Sequence[DelaEntry]) -> set[int]:
        """Return the terms that read a compound word with these entries, ignoring their filters."""
        terms = {
            term_id
            for term_id, term in self._entry_kind_lookups
            if term.mask.entry_kind in (EntryKind.ANY, EntryKind.COMPOUND)
        }
        for entry in entries:
            terms.update(self._terms_for_codes(entry.codes))
            # Unitex does not look at the codes of a compound that a mask names by its lemma.
            masks = self._masks_by_lemma.get(to_nfc(entry.lemma), ())
            terms.update(term_id for term_id, mask in masks if not mask.negated)
        return terms.difference(term_id for term_id, _ in self._negated_lookups)

    def terms_for_number(self, digits: str, deadline: Deadline) -> frozenset[int]:
        """Return the `<NB>` terms whose filters accept a run of digits."""
        return self._apply_filters(self._number_terms, digits, deadline)

    def matching_entries(self, term_id: int, entries: Sequence[DelaEntry]) -> list[DelaEntry]:
        """Return the entries that fit a term's mask, or none if the term has no mask.

        As in Unitex's morphological mode, a `!` in the mask is ignored.
        """
        mask = self._masks.get(term_id)
        is_complement = any(
            other_id == term_id and term.complement for other_id, term in self._negated_lookups
        )
        return [entry for entry in entries if mask and _fits_mask(mask, entry) != is_complement]

    def passes_filter(self, term_id: int, text: str, deadline: Deadline) -> bool:
        """Return whether a term's morphological filter accepts a text, or it has no filter."""
        pattern = self._filters.get(term_id)
        # A timeout makes a search eight times as slow, so it is left out where none can be needed.
        if pattern and len(text) <= MAX_QUICK_LENGTH and term_id in self._quick_filters:
            deadline.check()
            return pattern.search(text) is not None
        try:
            return pattern is None or bool(pattern.search(text, timeout=deadline.remaining))
        except TimeoutError:
            raise deadline.timeout_error(f"a filter is too slow on '{text[:40]}'") from None

    def _apply_filters(self, terms: Iterable[int], text: str, deadline: Deadline) -> frozenset[int]:
        if self._filters.keys().isdisjoint(terms):
            return frozenset(terms)
        return frozenset(term for term in terms if self.passes_filter(term, text, deadline))

    def _non_literal_terms(self, info: TokenInfo, by_lemma: _MasksByLemma) -> frozenset[int]:
        """Return the terms that read a token because of its shape or its dictionary entries."""
        classes = {
            term_id for term_id, term in self._token_classes if _is_in_class(term, info.shape)
        }
        return frozenset(classes | self._matching_lookups(info, by_lemma))

    def _matching_literals(self, token: str, form: str) -> set[int]:
        """Return the literals whose spelling matches a token, or the form inside a tagged one."""
        return {
            term_id
            for text in {token, form}
            for term_id, term in self._literals_by_key.get(self._alphabet.fold(text), ())
            if term.text == text
            or (not term.case_sensitive and self._alphabet.matches_spelling(term.text, text))
        }

    def _matching_lookups(self, info: TokenInfo, by_lemma: _MasksByLemma) -> set[int]:
        """Return the dictionary lookups that read a token, given the masks with lemmas to try."""
        entries, shape, is_tagged = info.entries, info.shape, info.is_tagged
        terms: set[int] = set()
        for entry in entries:
            terms.update(self._terms_for_codes(entry.codes))
            if by_lemma and (masks := by_lemma.get(to_nfc(entry.lemma))):
                terms.update(term_id for term_id, mask in masks if _fits_mask(mask, entry))
        is_word = shape.category is TokenCategory.WORD
        fits_some_mask = bool(terms)
        if entries:
            is_compound = is_tagged and not self._alphabet.is_word(entries[0].form)
            kinds = {EntryKind.ANY, EntryKind.COMPOUND if is_compound else EntryKind.SIMPLE}
            if is_tagged:
                kinds.add(EntryKind.TAGGED)
            elif not is_word:
                kinds.add(EntryKind.COMPOUND)  # To Unitex, a non-letter is simple and compound.
            terms.update(
                term_id
                for term_id, term in self._entry_kind_lookups
                if term.mask.entry_kind in kinds
            )

        # So far a negated term has been treated as positive. Now its verdict is reversed.
        for term_id, term in self._negated_lookups:
            matches = term_id in terms
            if term.mask.negated and term.mask.lemma is None:
                # As in Unitex, `!` reads a non-letter only if some mask fits one of its entries.
                is_eligible = is_word or (fits_some_mask and not term.mask.entry_kind)
                matches = not matches and is_eligible
            if term.complement:
                matches = not matches and bool(entries)
            if matches:
                terms.add(term_id)
            else:
                terms.discard(term_id)
        return terms

    def _terms_for_codes(self, codes: DelaCodes) -> list[int]:
        """Return the terms whose masks name no lemma and accept these codes."""
        if codes not in self._terms_by_codes:
            self._terms_by_codes[codes] = [
                term_id for term_id, mask in self._masks_without_lemma if _has_codes(mask, codes)
            ]
        return self._terms_by_codes[codes]


def _is_in_class(term: TokenClass, shape: TokenShape) -> bool:
    if shape.category is TokenCategory.TOKEN:  # A tag such as `{S}`, which only `<TOKEN>` reads.
        return term.category is TokenCategory.TOKEN and not term.case and not term.complement
    if shape.category is TokenCategory.WORD:
        has_case = term.case is None or term.case in shape.cases
        matches = term.category in (TokenCategory.WORD, TokenCategory.TOKEN) and has_case
    else:
        matches = term.category in (TokenCategory.SYMBOL, TokenCategory.TOKEN, shape.category)
    return matches != term.complement


def _fits_mask(mask: LexicalMask, entry: DelaEntry) -> bool:
    has_lemma = mask.lemma is None or mask.lemma == to_nfc(entry.lemma)
    has_form = mask.form is None or mask.form == to_nfc(entry.form)
    return has_lemma and has_form and _has_codes(mask, entry.codes)


def _has_codes(mask: LexicalMask, codes: DelaCodes) -> bool:
    if not mask.required.issubset(codes.grammatical) or mask.forbidden & set(codes.grammatical):
        return False
    return not mask.inflections or any(
        letters.issubset(inflection)
        for letters in map(set, mask.inflections)
        for inflection in codes.inflections
    )
