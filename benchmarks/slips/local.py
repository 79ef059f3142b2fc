import re
from collections.abc import Iterator

from grammar_ls.text.spans import Edit, Span
from slips import replacements, swaps

SUITE = "appointments/appointment.gtest"
GRAMMAR = "appointment.grf"
FILES = [GRAMMAR, "person.grf", "day.grf", "time.grf", "place.grf"]


def slips(text: str) -> Iterator[Edit]:
    """Misspelt and lost words, wrong masks, filters and calls, and lost or stray transitions."""
    yield from replacements(text, r'(?<=["+])(\w)(\w)(\w)(\w+)(?=["+])', r"\1\3\2\4")
    yield from replacements(text, r'\+\w+(?=["+])', "")
    yield from swaps(text, r'"(<[^>]+>)')
    yield from swaps(text, r'":(\w+)')
    yield from replacements(text, r"\[0-[59]\]", "[1-2]")
    for box in re.finditer(r'(?m)" \d+ \d+ (\d+ (?:\d+ )+)$', text):
        targets = box[1].split()[1:]
        for index, target in enumerate(targets):
            others = targets[:index] + targets[index + 1 :]
            for changed in (others, [*others, str(int(target) + 1)]):
                yield Edit(Span(*box.span(1)), " ".join([str(len(changed)), *changed, ""]))
