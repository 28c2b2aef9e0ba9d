"""A project's tables: reading them as people save them, editing them and writing them."""
