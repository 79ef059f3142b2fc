"""The chart parser, and the `Grammar` that runs it.

A sentence passes through these modules in order:

    lexical_selection  selects the elementary trees that its words anchor
    dots               lists the dot positions of such a tree
    transitions        compiles its features into one small step for each dot position
    instances          holds each selected tree with its words
    span_bounds        finds the part of the sentence that each node of such a tree can cover
    chart              recognises the sentence bottom-up, and packs equal items
    deduction          does the unifications of each deduction rule for the chart
    forest             unpacks derivation trees from the chart
    parses             builds the derived tree of each derivation, with its features

`parser` ties the steps up to `forest` together, and `grammar` is what the rest of grammar-ls calls.
`dependencies` tells which sentences an edit of the grammar can affect.
"""
