"""The four algorithms of the paper, one a file, and the state that they share."""
