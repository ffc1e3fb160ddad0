"""The effective diffusivity and the spread of a cloud, from Pe, St and β or from physical quantities."""
