"""Flag diacritics (Beesley and Karttunen 2003), such as `@U.CASE.NOM@`.

A flag is a symbol that reads and writes nothing. It sets or tests a feature, and a path ends where
a test fails. Flags keep a transducer small when two distant parts of a word must agree.

    @P.F.V@   sets F to V              @R.F.V@   requires F to be V, or without V, to be set
    @N.F.V@   sets F to "not V"        @D.F.V@   disallows V, or without V, any value
    @C.F@     clears F                 @U.F.V@   unifies F with V
    @E.F.G@   requires the features F and G to be equal
"""

import re
from typing import NamedTuple

_FLAG = re.compile(r"@([PNRDCUE])\.([^.@]+)(?:\.([^.@]+))?@")
_NEEDS_VALUE = "PNUE"


class FeatureValue(NamedTuple):
    """The value that a feature has been given or, if it is negated, the one that it cannot have."""

    name: str
    is_negated: bool = False

    def allows(self, name: str) -> bool:
        """Return whether the feature is compatible with a value."""
        return (self.name == name) != self.is_negated


FeatureValues = frozenset[tuple[str, FeatureValue]]
"""The features that the flags on a path have set, each with its value."""

NO_VALUES: FeatureValues = frozenset()


class Flag(NamedTuple):
    """A parsed flag diacritic."""

    operator: str
    feature: str
    value: str
    """The value, the second feature for the operator E, or the empty string."""

    @property
    def tested_features(self) -> tuple[str, ...]:
        """The features whose values decide whether a path may pass this flag."""
        if self.operator == "E":
            return self.feature, self.value
        return (self.feature,) if self.operator in "RDU" else ()

    def apply(self, before: FeatureValues) -> FeatureValues | None:
        """Return the features' values after this flag, or `None` if its test fails."""
        values = dict(before)
        if not self._passes(values):
            return None
        if self.operator in "PNU":
            values[self.feature] = FeatureValue(self.value, is_negated=self.operator == "N")
        elif self.operator == "C":
            values.pop(self.feature, None)
        return frozenset(values.items())

    def _passes(self, values: dict[str, FeatureValue]) -> bool:
        current = values.get(self.feature)
        match self.operator:
            case "R":
                return current == FeatureValue(self.value) if self.value else current is not None
            case "D":
                return current is None or (bool(self.value) and not current.allows(self.value))
            case "U":
                return current is None or current.allows(self.value)
            case "E":
                return current == values.get(self.value)
        return True


def parse_flag(label: str) -> Flag | None:
    """Return the flag that a label is, or `None` if it is an ordinary symbol."""
    match = _FLAG.fullmatch(label)
    if match is None:
        return None
    flag = Flag(*match.groups(""))
    is_well_formed = flag.operator != "C" if flag.value else flag.operator not in _NEEDS_VALUE
    return flag if is_well_formed else None
