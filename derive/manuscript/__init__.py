"""A manuscript, checked as it stands: `tex` expands it, `reading` parses it, `judging` rules on it."""

from derive.manuscript.typed import is_latex, read_latex

__all__ = ["is_latex", "read_latex"]
