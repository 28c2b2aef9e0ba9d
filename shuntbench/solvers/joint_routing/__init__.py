"""Routes many moves together, as disjoint paths in time and space. See docs/developers/together-method.md."""
