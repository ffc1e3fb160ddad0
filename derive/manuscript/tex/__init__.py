"""From files to displays: tokens, macros, included files. TeX is never run."""
