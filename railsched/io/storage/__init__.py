"""The product's own formats, which every later release must open."""
