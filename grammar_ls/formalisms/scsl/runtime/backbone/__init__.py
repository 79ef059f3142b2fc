"""The context-free backbone of an SCSL grammar, and its use as a guide for the parser.

A chart is SCSL's word for a rule. The *backbone* is the context-free grammar that is left of the
charts if only one field of their nodes is kept, usually the label, and all other constraints are
dropped. It accepts everything that the grammar does, and can be parsed far more quickly. The real
parser then builds only the edges that take part in a backbone parse of the whole sentence, so
patterns are matched and constraints solved only there. This is known as guided parsing.

    rules       the backbone rule of one chart
    automaton   the rules of a grammar, merged into an automaton that is built on demand
    recognizer  the table of all that the backbone finds in a sentence
    guide       the part of that table which leads to a parse
"""
