"""Tables in; DXF, SVG, STL and CSV out."""
