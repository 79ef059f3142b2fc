"""From a picture's shapes to their places, and from those to SVG, dot and text."""
