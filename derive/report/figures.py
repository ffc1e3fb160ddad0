"""The paper's plates, under the names that the first release gave them. The general report does not import this."""

from derive.figures import Plate
from derive.findings.plates import PLATES

__all__ = ["PLATES", "Plate"]
