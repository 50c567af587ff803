"""Find what a scenario was given and did not use: settings, inputs, their years and columns."""
