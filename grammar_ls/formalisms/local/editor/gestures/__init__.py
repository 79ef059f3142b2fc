"""Turns gestures on the picture of a graph into edits of its text, for `.grf` and for XML.

A gesture is an editing action on boxes, the nodes of the graph. It is carried out in two steps.
`actions` works out the `GraphChange` that it stands for, whatever the format, with the help of
`regions` and `clipboard`. Then `grf` or `xml` turns that change into the smallest text edits.
"""
