"""The machinery of `python -m derive.check`.

A typed identity is taken two ways that share nothing but its syntax tree. SymPy carries out the calculus and looks
for an exact argument (`closed_form`, `proof`). Arb evaluates the tree as typed, at points inside the conditions
(`enclosure`, `estimate`). `judge` gives a verdict only where the second bears out the first.
"""
