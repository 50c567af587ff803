"""The cohort-component projection of a country and its departments."""
