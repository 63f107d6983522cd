"""From a problem to a checked result. Each folder imports only from those listed after it.

`search` is the faster search around the paper's algorithms, `compiled` its inner loops and their
loading, `paper` Algorithms 1 to 4, and `arrays` the problem in the form that all of them read.
"""
