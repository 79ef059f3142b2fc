"""Computing the meaning of a TAG derivation, as frames and as flat semantics.

    unification  the nodes of frames, which remember where each of their values was written
    constraints  applies the constraints of the type hierarchy to such nodes
    composition  unifies the meanings of all the trees and words of a derivation
    notation     turns the result into attribute-value matrices, and those into one line of text
    selection    lexical selection that lets the chart rule out most clashes of types

The chart parser never holds a frame, because items with different frames could not be packed. It
checks only the types of the values in the nodes' features. Each derivation that it finds is then
composed in full, and dropped if its frames clash.
"""
