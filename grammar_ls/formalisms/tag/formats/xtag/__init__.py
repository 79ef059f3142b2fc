"""The files of the XTAG system (XTAG Research Group, University of Pennsylvania).

A grammar file, such as `english.gram`, names all the others. Tree files and family files hold the
elementary trees with their feature equations. The morphology gives each word form its lemma, the
syntactic lexicon says which trees a lemma anchors, and both name their features by templates.

    problems       collects the errors, and all that is skipped or assumed
    lisp           reads the Lisp data in which the grammar file and the trees are written
    grammar_file   finds the files that a grammar consists of, and its start features
    equations      parses feature equations, and turns them into feature structures
    templates      reads and expands the named lists of equations
    trees          reads elementary trees, and builds them in the model
    morphology     reads the inflected forms
    syntax_lexicon reads the syntactic lexicon and its defaults
    selection      finds the trees that an entry of that lexicon selects
    lexicon        joins those entries with the inflected forms
    loading        ties the steps together
    document       the document class of the grammar file, which is checked, run and converted
"""
