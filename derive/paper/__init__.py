"""Renaud and Vanneste's derivation, one module for each part of the paper. The checks are in `checks`."""

from derive.kernel import Derivation
from derive.paper import effective_brownian, model

derivation = Derivation(
    "Dispersion of inertial particles in cellular flows",
    [
        model.section,
        effective_brownian.section,
    ],
    source="A. Renaud and J. Vanneste, “Dispersion of inertial particles in cellular flows in the small-Stokes, "
    "large-Péclet regime”, arXiv:2001.10618",
)

__all__ = ["derivation"]
