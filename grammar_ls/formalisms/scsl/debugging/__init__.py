"""Explains why a sentence is rejected, and finds other sentences that an SCSL grammar accepts.

debugger             the `Debugger` subclass, which also reports the rules that a sentence uses
rejection            the analysis of a rejected sentence, within a budget
relaxation           parsing with one constraint relaxed, to find those that block a sentence
explanation          the wording and ranking of the reasons that the user sees
prediction           the longest viable prefix of a sentence, and the words that could follow it
generation           random phrases
backbone_prediction  that prefix for a large grammar, from its context-free approximation
backbone_generation  sentences for a large grammar, from the same approximation
"""
