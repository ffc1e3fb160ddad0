"""Find values and functions that meet every condition and premise, and confirm them on Arb balls."""
