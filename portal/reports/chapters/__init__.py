"""What a report says: each chapter is built from the figures, or left out if there are none."""
