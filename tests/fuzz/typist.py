"""Random edits of the kinds that people make."""

import re

from grammar_ls.text.spans import Edit, Span

KEYS = [
    *"<>/\"'\\&;:+$()[]{}#=*!,.~_|@^?- \n\r\t01aàV𝄞\0\u0301\u2028\ufeff",
    *("<<", ">>", '\\"', "</", "<!--", "-->", "]]>", "=>", "--", "\r\n", "9" * 30),
]


def edit_of(text, chance):
    """A key, a deletion, a paste, a word for another, or a line gone or doubled."""
    start = chance.randint(0, len(text))
    words = list(re.finditer(r"\w+", text))
    lines = list(re.finditer(r".*\n", text))
    kind = chance.choice(["key", "key", "delete", "paste", "word", "word", "line"])
    if kind == "word" and words:
        return Edit(Span(*chance.choice(words).span()), chance.choice(words).group())
    if kind == "line" and lines:
        line = chance.choice(lines)
        return Edit(
            Span(*line.span()), chance.choice(["", line.group() + chance.choice(lines).group()])
        )
    if kind == "delete":
        return Edit(Span(start, min(start + chance.choice([1, 1, 9, 80]), len(text))), "")
    source = chance.randint(0, len(text))
    typed = text[source : source + 30] if kind == "paste" else chance.choice(KEYS)
    return Edit(Span(start, start), typed)


def mangled(text, chance):
    for _ in range(chance.randint(1, 3)):
        (start, end), typed = edit_of(text, chance)
        text = text[:start] + typed + text[end:]
    return text
