"""How well a plan stands up to late arrivals."""
