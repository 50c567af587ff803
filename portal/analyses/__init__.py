"""How each analysis is shown: its pages, its method, and its part of the report."""
