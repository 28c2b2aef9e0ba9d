"""Cards, forms, colours and other parts that know nothing of a workspace."""
