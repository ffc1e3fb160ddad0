"""Changes of variables, multiple scales among them."""

from collections.abc import Mapping

import sympy as sp

from derive.calculus.tensors import differentiate


def change_variables(formula: sp.Expr, old: sp.Expr, new: sp.Expr, variables: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Put `new` for the generic function `old` in an evaluated formula, and differentiate it by the chain rule.

    `variables` gives each new variable in terms of the old ones. `new` may depend on both kinds.
    """

    def rewritten(jet: sp.Derivative) -> sp.Expr:
        value = new
        for variable in jet.variables:
            through = (differentiate(given, variable) * differentiate(value, name) for name, given in variables.items())
            value = differentiate(value, variable) + sp.Add(*through)
        return value

    jets = {jet: rewritten(jet) for jet in formula.atoms(sp.Derivative) if jet.expr == old}
    return formula.xreplace(jets | {old: new})
