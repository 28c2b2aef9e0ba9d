"""The methods that plan many trains at once. Each returns an `Outcome`."""
