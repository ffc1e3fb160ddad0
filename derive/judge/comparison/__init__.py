"""Two formulas compared under conditions: by enclosure at sample points, by closed forms, and by proof."""
