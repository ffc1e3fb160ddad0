"""The limits on a manuscript. Each is far above real use."""

FILE_BYTES = 2_000_000  # of one file
TOTAL_BYTES = 8_000_000  # of all the files together, counted each time that one is included
INPUT_DEPTH = 20  # files inside one another
MACRO_DEPTH = 60  # macros inside one another
MACRO_TOKENS = 50_000  # that one use of a macro leads to, and in one argument
ADDED_TOKENS = 2_000_000  # that all macros together add
DISPLAY_TOKENS = 20_000
SIDE_TOKENS = 2_000  # on one side of a step
NESTING = 30  # brackets, braces and operators inside one another
DIGITS = 300  # of one number
STEPS = 10_000
