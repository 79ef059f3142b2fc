"""A tree-adjoining grammar as data, independent of the format that it was read from.

trees      elementary trees, their nodes, and multi-component sets
lexicon    lexical entries, and what they require of the trees that they anchor
inventory  all the trees and entries of one grammar, indexed by name and by category
features   feature structures and their unification
notation   the one-line notation for feature structures
anchoring  building the feature structures of a tree, alone or with a lexical entry
start      the category and the features that the root of a sentence must have
meanings   frames, flat semantics, senses and the type hierarchy
type_lattice  derives the constraints of a hierarchy from the list of its valid types
symbols    the kinds of names that the editor knows
"""
