"""Plan all: matching, parking, services and routes, searched together."""
