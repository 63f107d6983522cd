"""The real solver's steps, recorded and put into words for the walkthrough."""
