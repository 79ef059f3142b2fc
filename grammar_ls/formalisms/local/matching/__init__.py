"""Running a local grammar over a text.

    text -> tokens -> symbols -> spans -> outputs

Each distinct token is classified once, into a symbol that says which terms read it. The
recogniser finds spans from symbols alone. Outputs are worked out only for the spans that are kept.

Positions are *places*: place 2i is before the white space that precedes token i, and place 2i + 1
is after it.
"""
