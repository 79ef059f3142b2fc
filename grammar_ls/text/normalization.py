"""Unicode normalisation to NFC, so that composed and decomposed accents compare as equal."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator

# An ASCII character never composes with the character before it, so NFC can change only a run of
# non-ASCII characters together with the one character that precedes it.
_NON_ASCII_RUN = re.compile(r"[\x00-\x7f]?[^\x00-\x7f]+")


def to_nfc(string: str) -> str:
    return unicodedata.normalize("NFC", string)


def compose_accents(string: str) -> str:
    """Return a string in which each letter is one code point with its accents, if Unicode has one.

    Unlike NFC, this changes nothing else, such as the order of Arabic vowel signs.
    """
    pieces, copied_until = [], 0
    for end, cluster in () if string.isascii() else _clusters(string):
        if len(composed := to_nfc(cluster)) < len(cluster):
            pieces += [string[copied_until : end - len(cluster)], composed]
            copied_until = end
    return "".join(pieces) + string[copied_until:]


class NormalizedText:
    """A string in NFC, with a mapping from its offsets back to those of the original string."""

    def __init__(self, original: str) -> None:
        self.string = to_nfc(original)
        self._offsets = [0]
        """The offsets in `string` at which the difference from the original offset changes."""
        self._shifts = [0]
        """For each of `_offsets`, what to add from there on to get the original offset."""
        if self.string == original:
            return
        for end, cluster in _clusters(original):
            if shrinkage := len(cluster) - len(to_nfc(cluster)):
                self._shifts.append(self._shifts[-1] + shrinkage)
                self._offsets.append(end - self._shifts[-1])

    def original_offset(self, offset: int) -> int:
        """Return the offset in the original string that corresponds to an offset in `string`."""
        return offset + self._shifts[bisect_right(self._offsets, offset) - 1]


def _clusters(string: str) -> Iterator[tuple[int, str]]:
    """Yield the end offset and the text of each cluster that NFC may change.

    A cluster is a run of characters that is normalised independently of its neighbours.
    """
    for run in _NON_ASCII_RUN.finditer(string):
        if unicodedata.is_normalized("NFC", run.group()):
            continue
        cluster = ""
        for offset, character in enumerate(run.group(), run.start()):
            if cluster and not _extends_cluster(cluster, character):
                yield offset, cluster
                cluster = ""
            cluster += character
        yield run.end(), cluster


def _extends_cluster(cluster: str, character: str) -> bool:
    """Return whether a character belongs to the cluster before it."""
    if unicodedata.category(character).startswith("M"):
        return True
    return to_nfc(cluster + character) != to_nfc(cluster) + to_nfc(character)  # Hangul jamo.
