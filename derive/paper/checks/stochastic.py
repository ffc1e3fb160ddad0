"""Itô diffusions driven by a two-dimensional Wiener process: dZ = drift dt + noise · dW."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from derive.calculus import Field
from derive.calculus.tensors import differentiate, each, gradient, stack
from derive.kernel import residual
from derive.paper.notation import W, d, dt


class Diffusion(NamedTuple):
    drift: Any
    noise: Any

    @classmethod
    def joint(cls, *parts: "Diffusion") -> "Diffusion":
        return cls(np.concatenate([part.drift for part in parts]), np.concatenate([part.noise for part in parts]))

    def generator(self, function: sp.Expr, state: Sequence[sp.Symbol]) -> sp.Expr:
        slope = gradient(function, state)
        covariance = self.noise @ self.noise.T
        pairs = [(i, j) for i in range(len(state)) for j in range(len(state)) if covariance[i, j] != 0]
        return self.drift @ slope + sum(covariance[i, j] * differentiate(slope[i], state[j]) for i, j in pairs) / sp.S(
            2
        )

    def ito(self, functions: Sequence[sp.Expr], state: Sequence[sp.Symbol], time: sp.Symbol) -> "Diffusion":
        """The drift and noise of new variables, which are functions of the state and of time."""
        drift = stack(differentiate(function, time) + self.generator(function, state) for function in functions)
        return Diffusion(drift, stack(gradient(function, state) @ self.noise for function in functions))


def read_differential(equation: Any, variable: Field, meanings: dict[Any, Any]) -> Diffusion:
    """The drift and noise that a printed stochastic differential equation gives to `variable`."""
    changes, kicks, step = sp.symbols("dZ_1:3"), sp.symbols("dW_1:3"), sp.Symbol("dt")
    rows = residual(equation, meanings | {d(variable): list(changes), d(W): list(kicks), dt: step})
    solved = stack(sp.expand(change - row / sp.diff(row, change)) for row, change in zip(rows, changes, strict=True))
    noise = gradient(solved, kicks).T
    return Diffusion(each(lambda rest: sp.expand(rest / step), solved - noise @ stack(kicks)), noise)
