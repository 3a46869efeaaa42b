"""Weighs each column for each role, and gives the roles out.

`content` says what a column holds, `relations` how columns bear on each other, and `scales` keeps both for a
table. `weighing` adds them to the weight of the heading, by the rules in the files `as_*`. `casting` gives
each role to the column that the user names, or else to the one that clearly leads.
"""
