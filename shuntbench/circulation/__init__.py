"""Which units run which trips of a line, after Alfieri, Groot, Kroon and Schrijver (2002)."""
