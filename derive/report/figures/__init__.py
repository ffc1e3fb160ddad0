"""The paper's five figures, and this project's two. The data are those that the checks computed."""

from derive.report.figures import errors, flows, normalisation, particles
from derive.report.figures.plate import Plate

PLATES = (
    particles.PATHS,
    normalisation.FACTOR,
    normalisation.DENSITY,
    particles.DIFFUSIVITIES,
    flows.SECOND_FLOW,
    errors.ERROR_MAPS,
    flows.TRAPPING_FLOW,
)

__all__ = ["PLATES", "Plate"]
