"""One demographic method a function, on plain NumPy arrays.

A function's docstring gives its formula, indented, and ends with its source. The works cited are
listed under "References" in docs/methods.md, which also explains the notation.
"""
