"""Explaining why a sentence is accepted or rejected, measuring coverage, and generating sentences.

`debugger` is the entry point. `generation` generates sentences, from the parser states that
`positionless_chart` finds. `explanation` diagnoses a rejected sentence with the other modules:

    constraint_relaxation       parses again, and tolerates a few failures of unification
    near_misses                 picks and ranks the derivations of such a parse
    clashes                     finds the constraints that conflict in such a derivation
    relaxed_selection           parses again, and lets one word anchor a tree that is not its own
    context_free_approximation  finds the first word at which the sentence goes wrong
    frame_clashes               explains a sentence that only its frames rule out
    messages                    puts derivation steps and clashes into words
"""
