"""Mathematics that needs no font and no script: LaTeX, to MathML, to glyph outlines that the whole page shares."""
