"""The greedy and the exact method in the window: their settings, an area to ask about, and the events of a plan."""
