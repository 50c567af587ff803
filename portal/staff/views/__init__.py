"""The pages of the staff. They only fetch, call an action and show what came of it."""
