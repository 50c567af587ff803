"""Demography: labelled arrays in and out, with no Django and no files.

`projections.plan.compute` turns a `projections.revision.Revision` into published tables.
"""
