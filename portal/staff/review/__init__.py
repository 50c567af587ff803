"""Looking through results, and the steps from draft to release."""
