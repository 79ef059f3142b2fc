"""Runs an SCSL grammar in both directions: from strings to trees, and from trees to strings.

A chart is SCSL's word for a rule. To apply one, its forest (its input, a sequence of tree patterns
and quoted words) is matched against trees, its constraints are solved, and its tree part (its
output) is built. The parser does this bottom-up over a sentence. The parser's own table of edges is
called the packed forest, and never a chart.

    grammar        the `Grammar` subclass, which is the entry point
    grammar_index  the charts and the lexicon, indexed for lookup
    prepared_chart what is derived from one chart, and kept while other charts are edited
    backbone       the context-free approximation of the grammar, which guides the parser
    trees          trees whose nodes have a label and a decoration (a hierarchy of attributes)
    patterns       matching a pattern against a tree
    solver         solving the constraints of a chart
    tree_builder   building the tree part of a chart
    parser         the agenda-driven bottom-up parser
    sentence       the passes of the parser over one sentence
    analyses       the search for a sentence's results, within the limits on time and memory
    dependencies   whether an edit can have changed those results
    packed_forest  the edges that parsing and generation build, and their packing
    contexts       matching left and right contexts
    derivations    unpacking the trees of a packed forest
    generation     finding the strings of a tree
    notation       converting trees to and from bracket notation
    results        the results that users get
    figures        pictures of analyses
    tracer         the events of `--trace`
"""
