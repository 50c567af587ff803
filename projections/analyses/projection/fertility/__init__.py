"""The projection's fertility rates."""
