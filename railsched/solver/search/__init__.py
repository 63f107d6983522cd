"""The faster search around the algorithms of the paper. It is just as exact."""
