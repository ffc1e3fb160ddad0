"""What is claimed, and whether it is so."""

import os
import sys

# `python -m` searches the current folder first, where a user's random.py would hide Python's, and their model.py the
# one beside the derivation. So our commands drop that folder, unless this package is in it.
if sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)].removeprefix("-m").startswith("derive."):
    _here = os.getcwd()
    if sys.path[:1] == [_here] and _here != os.path.dirname(os.path.dirname(__file__)) and not sys.flags.safe_path:
        del sys.path[0]
