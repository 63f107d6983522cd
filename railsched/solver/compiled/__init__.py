"""The inner loops of the search, and how Numba compiles and loads them."""
