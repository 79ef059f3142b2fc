"""The diagnostics of tree-adjoining grammars.

These modules apply to both formats:

    tree_shape     malformed elementary trees
    names          duplicate, unknown and probably mistyped names
    lexicon        trees that no word anchors, and words that fit none of their trees
    useless_trees  trees that no derivation can use
    semantics      unknown types and senses, and frames that clash by themselves
    unification    a cache of the unifications that `lexicon` and `useless_trees` need

`tag_markup` and `xmg` each run these checks on one format, and add that format's own checks.
"""
