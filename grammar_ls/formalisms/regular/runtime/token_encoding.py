"""Encodes tokens as characters, so that a regular expression over tokens compiles to a plain DFA.

A token is a flat feature structure. It is encoded as one character for each feature that the
grammar tests, always in the same order. Each feature has its own range of code points: the first
stands for every value that the grammar does not mention, and each of the others stands for one
mentioned value.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from grammar_ls.formalisms.regular.model.characters import CharSet, merge_ranges

TYPE, FORM, LEMMA = "type", "form", "lemma"

SENTENCE_BOUNDARY = "\n"
"""Encodes the boundary between two sentences. No pattern reads it, so no match crosses it."""

_FIRST_CODE = 0x10000
"""The code point at which the first feature's range begins."""


class _FeatureCodes(NamedTuple):
    """The code points of one feature."""

    other: int
    """The code of every value that the grammar does not mention, and of a missing value."""
    by_value: dict[str, int]


class TokenEncoding:
    """The assignment of code points to the feature values that one grammar mentions."""

    def __init__(self, values: Mapping[str, Sequence[str]]) -> None:
        self.values = values
        """For each feature that the grammar tests, the values that it mentions."""
        self._codes: dict[str, _FeatureCodes] = {}
        other = _FIRST_CODE
        for feature, mentioned in values.items():
            by_value = {value: code for code, value in enumerate(mentioned, other + 1)}
            self._codes[feature] = _FeatureCodes(other, by_value)
            other += 1 + len(mentioned)

    def __repr__(self) -> str:
        return f"TokenEncoding({self.values!r})"

    def char_sets(self, constraints: Mapping[str, Iterable[str]]) -> list[CharSet]:
        """Return, for each feature in order, the characters that satisfy the constraints.

        `constraints` gives the allowed values of some features. The others may have any value.
        """
        return [
            merge_ranges((codes[value], codes[value] + 1) for value in constraints[feature])
            if feature in constraints
            else ((other, other + 1 + len(codes)),)
            for feature, (other, codes) in self._codes.items()
        ]

    def encode(self, token: Mapping[str, str] | None) -> str:
        """Return the characters of a token, or those of a sentence boundary for `None`."""
        if token is None:
            return SENTENCE_BOUNDARY * len(self._codes)
        return "".join(
            chr(codes.get(token.get(feature, ""), other))
            for feature, (other, codes) in self._codes.items()
        )

    def encode_values(self, feature: str, listed: str) -> str:
        """Return the distinct characters for a list of values of one feature, such as `Acc,Nom`.

        If the grammar mentions the whole list as one value, its character comes first.
        """
        other, codes = self._codes[feature]
        whole = [listed] if listed in codes else []
        characters = (chr(codes.get(value, other)) for value in (*whole, *listed.split(",")))
        return "".join(dict.fromkeys(characters))

    def describe_tokens(self, encoded: str) -> str:
        """Return encoded tokens in readable form.

        A token of which only the form is known is shown as that form, and any other as its
        features, such as `⟨ADJ Case=Nom⟩`.
        """
        decoding = {
            code: (feature, value)
            for feature, (_, codes) in self._codes.items()
            for value, code in codes.items()
        }
        width = len(self._codes)
        tokens = []
        for start in range(0, len(encoded), width):
            token_codes = map(ord, encoded[start : start + width])
            features = dict(decoding[code] for code in token_codes if code in decoding)
            pairs = (value if key == TYPE else f"{key}={value}" for key, value in features.items())
            tokens.append(features[FORM] if features.keys() == {FORM} else f"⟨{' '.join(pairs)}⟩")
        return " ".join(tokens)

    def describe_values(self, char_set: CharSet) -> str:
        """Return the test that a set of one feature's codes stands for, such as `Case=Nom|Acc`.

        A set that includes the unmentioned values is described by what it excludes, as `Case≠Gen`.
        """
        first_code = char_set[0][0]
        for feature, (other, codes) in self._codes.items():
            if other <= first_code <= other + len(codes):
                is_negated = first_code == other
                listed = [
                    value
                    for value, code in codes.items()
                    if any(start <= code < end for start, end in char_set) != is_negated
                ]
                relation = "≠" if is_negated else "="
                return f"{feature}{relation}{'|'.join(listed)}" if listed else feature
        return ""
