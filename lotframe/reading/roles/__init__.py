"""Weighs each column for each role, and gives the roles out.

`content` says what a column holds, and `relations` how columns bear on each other. `weighing` adds that to
the weight of the heading, and `casting` gives each role to the column that the user names, or else to
the one that clearly leads.
"""
