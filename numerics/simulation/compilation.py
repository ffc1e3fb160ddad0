"""How the kernels are compiled and cached.

Only the contraction of a·b + c into one instruction is allowed of the fast-math flags: the others would undo the
rounding tricks in `elementary`. Nothing here is specific to one processor; LLVM picks the vector width.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

_OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCES = ("compilation.py", "elementary.py", "particles.py", "kernel.py")


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a piece that must melt into its caller, so that the loop round it vectorises."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def cached(function: Callable[..., Any]) -> Any:
    """Compile an entry point that releases the GIL, and keep the machine code on disk.

    Numba keeps it beside the source, or in the user's cache folder when the package is read-only. It notices a change
    only to the entry point's own file, so a digest of every file that goes into the kernel joins the cache's name.
    """
    digest = hashlib.sha256(b"".join(Path(__file__).with_name(name).read_bytes() for name in _SOURCES))
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    try:
        return numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder can be written at all.
        return numba.njit(nogil=True, **_OPTIONS)(function)
