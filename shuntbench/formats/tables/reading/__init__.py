"""Tables as people save them: from the bytes of a file to cells in their clean form."""
