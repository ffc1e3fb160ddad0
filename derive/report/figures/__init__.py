"""The paper's five figures, and this project's two. The data are those that the checks computed."""

from derive.report.figures import normalisation
from derive.report.figures.plate import Plate

PLATES = (normalisation.FACTOR, normalisation.DENSITY)

__all__ = ["PLATES", "Plate"]
