"""What the page shows besides the claims: the paper's figures and ours, and the calculator."""

from derive.figures import Exhibits
from derive.findings import cell_problem_figure, trapping_figure
from derive.findings import settling_figure
from derive.paper.calculator import CALCULATOR
from derive.paper.figures import diffusivities, normalisation, paths, second_flow

PLATES = (
    paths.PATHS,
    normalisation.FACTOR,
    normalisation.DENSITY,
    diffusivities.DIFFUSIVITIES,
    second_flow.SECOND_FLOW,
    cell_problem_figure.ERROR_MAPS,
    trapping_figure.TRAPPING_FLOW,
    settling_figure.SETTLING,
)

EXHIBITS = Exhibits(
    PLATES,
    "The paper’s five figures are recomputed, and the others are new. Error bars are the 95% intervals of simulations. "
    "A full run simulates more particles, over wider ranges.",
    widgets=[CALCULATOR],
)
