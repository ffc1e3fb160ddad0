"""The effective diffusivity by any method, from Pe, St and β or from physical quantities."""
