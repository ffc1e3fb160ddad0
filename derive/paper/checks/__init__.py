"""The checks of the paper's claims, one module for each module of statements."""
