"""The XML files that the metagrammar compiler XMG generates for a grammar.

The tree file holds the elementary trees, each in a family. The lemma file says which families each
lemma anchors, and the morph file gives the lemma and the features of each inflected form. A
grammar with frames also has a file of lexical frames, and a type hierarchy.

    file_types         tells the files apart
    reader             reads one tree, lemma or form
    semantics_reader   reads the frames and the flat semantics of one entry
    hierarchy          reads the type hierarchy, whose document class is in `hierarchy_document`
    document           the base class of the documents, which finds the grammar's other files
    tree_document      the document class of the tree file, which is the one that is run
    lexicon_documents  the document classes of the lemma file and the morph file
    lexicon            joins lemmas and forms into lexical entries
    semantic_files     finds the lexical frames and the hierarchy, and says what is missing
"""
