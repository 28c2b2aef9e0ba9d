"""Route: the moves, splits, services and couplings that carry out the bookings."""
