"""Renaud and Vanneste's derivation, one module for each part of the paper. Our own results are in `derive.findings`."""

from importlib import import_module
from typing import Any

from derive.paper import (
    s1_model, s2_effective_brownian, s3_homogenisation, s4_1_invariant_density, s4_2_corrector,
    s4_3_effective_diffusivity, s5_discussion, s5_strong_inertia,
    a_solvability, b_dissipation, c_limits_of_z, d_second_flow,
)  # fmt: skip

TITLE = "Dispersion of inertial particles in cellular flows"
SOURCE = (
    "A. Renaud and J. Vanneste, “Dispersion of inertial particles in cellular flows in the small-Stokes, "
    "large-Péclet regime”, arXiv:2001.10618"
)
SECTIONS = (
    s1_model.section,
    s2_effective_brownian.section,
    s3_homogenisation.section,
    s4_1_invariant_density.section,
    s4_2_corrector.section,
    s4_3_effective_diffusivity.section,
    s5_discussion.section,
    s5_strong_inertia.section,
    a_solvability.section,
    b_dissipation.section,
    c_limits_of_z.section,
    d_second_flow.section,
)

__all__ = ["SECTIONS", "SOURCE", "TITLE", "derivation"]


def __getattr__(name: str) -> Any:
    """`derive.paper.derivation` is another name for `derive.findings.derivation`: the paper, then our findings."""
    if name == "derivation":
        return import_module("derive.findings").derivation
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
