"""An SCSL grammar as data, and its compilation from syntax trees.

A chart is SCSL's word for a rule. A decoration is a hierarchy of attributes on a node of a tree.

values           hierarchical attribute values, and the set operations on them
declarations     the declared types of the label and the decorations
formulas         constraints as logical formulas, and their evaluation
charts           compiled charts, with their patterns and constraints
specification    a whole grammar, gathered from its files
symbols          the kinds of names that the editor knows

literals         compiles and type-checks values
constraints      compiles and type-checks constraints
well_formedness  checks the patterns of a chart
compiler         compiles a chart, by means of the three above
literal_cache    compiles each distinct literal once
schemas          compiles the charts that differ only in their constants once
section_compiler compiles a chart or a run of entries, by the quickest of those means
reuse            tells which compiled charts survive an edit of the declarations
"""
