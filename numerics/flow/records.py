"""What a flow reports about itself. Positions lie in [0, 2π), and ψ is as typed, with its mean."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["maximum", "minimum", "saddle", "inflection", "curve"]


@dataclass(frozen=True)
class StagnationPoint:
    """A point at rest, or one point of a connected `curve` of them. `degenerate` means a singular Hessian.

    Just one streamline passes through an `inflection`, so it neither bounds a cell nor centres one.
    """

    x: float
    y: float
    psi: float
    kind: Kind
    degenerate: bool


@dataclass(frozen=True)
class Cell:
    """A region filled by closed streamlines, which no closed streamline encloses.

    `psi`, `circulation` (a at the boundary) and `counterclockwise` describe its boundary. `centres` are the extrema
    inside. With no diffusion, heavy particles settle on the streamlines in `attractors`, where b turns positive
    inwards, and leave those in `repellers`.
    """

    psi: float
    area: float
    circulation: float
    counterclockwise: bool
    centres: tuple[StagnationPoint, ...]
    attractors: tuple[float, ...]
    repellers: tuple[float, ...]


@dataclass(frozen=True)
class Trapping:
    """Z(α) > 1 for some α > 0 exactly when F = ∫ b/a dψ, taken inwards from the separatrix, is negative somewhere.

    `least_F` is known to within `error`, and `trapped` says that it is negative by more than that. Then Z(α) > 1 for
    all α above `onset`, which is None if it is too large to compute.
    """

    trapped: bool
    least_F: float
    error: float
    onset: float | None
