"""The text of a blank graph, which has only an initial and a final box, in each format."""

from pathlib import Path

from grammar_ls.formalisms.local.formats.grf.header import header_lines
from grammar_ls.markup.values import escape

_GRF_BOXES = ('"<E>" 70 200 0 ', '"" 600 200 0 ')

_XML_GRAPH = """\
<?xml version="1.0" encoding="UTF-8"?>
<graph pathname="{name}">
  <boxes initialbox="start">
    <transduction id="start" posx="70" posy="200">
      <inputs><sequence><epsilon/></sequence></inputs>
    </transduction>
    <final id="end" posx="600" posy="200"/>
  </boxes>
</graph>
"""


def blank_graph_text(path: Path) -> str:
    """Return a blank graph in the format that a file's name implies: `.grf`, or else XML."""
    if path.suffix.lower() == ".grf":
        return "\n".join([*header_lines(()), "#", str(len(_GRF_BOXES)), *_GRF_BOXES, ""])
    return _XML_GRAPH.format(name=escape(path.name))
