"""The station's network, its availability, and the routers over them."""
