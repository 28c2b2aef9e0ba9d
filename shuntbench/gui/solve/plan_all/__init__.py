"""Plan all and Improve in the window."""
