"""Plans over several days: like days, copying a day, other dates, and next week."""
