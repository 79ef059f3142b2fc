"""Layout and rendering of the pictures that `core.pictures` describes.

A picture is a list of figures. A figure is either a diagram (a graph or an automaton) or rows of
trees. Layout turns each figure into a `FigureLayout`, a list of positioned SVG paths and labels,
which `canvas` defines:

* `tree_layout` lays out rows of trees, and `matrix_layout` the attribute-value matrices below them.
* `diagram_layout` lays out a graph at its author's coordinates, or passes it to `graphviz_layout`
  if it has none. Both draw its boxes and states with `vertices`.
* `text_metrics` measures and truncates text for all of them.

`svg` renders the layouts. `dot` and `plain_text` render a picture directly, without a layout.
`scene` gives a graph's boxes one by one to an editor, which arranges them itself.
"""
