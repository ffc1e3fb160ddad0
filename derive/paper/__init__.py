"""Renaud and Vanneste's derivation, one module for each part of the paper. The checks are in `checks`."""

from derive.kernel import Derivation
from derive.paper import (
    corrector, discussion, dissipation, effective_brownian, effective_diffusivity, further_terms, homogenisation,
    invariant_density, limiting_diffusivity, limits_of_z, model, open_question, second_flow, simulated, solvability,
    solved,
)  # fmt: skip

derivation = Derivation(
    "Dispersion of inertial particles in cellular flows",
    [
        model.section,
        effective_brownian.section,
        homogenisation.section,
        invariant_density.section,
        corrector.section,
        effective_diffusivity.section,
        discussion.section,
        limiting_diffusivity.section,
        solvability.section,
        dissipation.section,
        limits_of_z.section,
        second_flow.section,
        further_terms.section,
        solved.section,
        simulated.section,
        open_question.layer_section,
        open_question.section,
    ],
    source="A. Renaud and J. Vanneste, “Dispersion of inertial particles in cellular flows in the small-Stokes, "
    "large-Péclet regime”, arXiv:2001.10618",
    conclusion="1.5",
)

__all__ = ["derivation"]
