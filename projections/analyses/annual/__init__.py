"""Calendar years: events, and the rates of past and registered years."""
