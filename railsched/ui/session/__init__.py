"""What a tab keeps between runs: the user's work and the solves under way."""
