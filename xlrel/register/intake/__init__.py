"""The steps by which `register.reading` turns tables into lots, and the checks that span rows.

- listing: the lots, their facts and their tests
- overlaps: tests that two tables would both supply
- repeats: tests that one table would supply twice
- kinds: tests of different kinds, which must not be added up
- names: two names for one lot, and one name for two
- margins: tests that stand outside the tables
- extracts: exports that hold only some of the tests
- stated: requirements that stand outside their columns
- dating: dates in doubt, where a verdict depends on them
- salvage: what can still be judged in spite of faults
"""
