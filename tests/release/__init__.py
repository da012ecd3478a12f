"""Holds today's code to the last release, which it may add to but not change.

`samples/` has what that release offered, printed and stored, and `remake.py` makes it. The samples
are remade only at a release. When a wrong result is corrected, the test that compares it amends
the released record and says why.
"""
