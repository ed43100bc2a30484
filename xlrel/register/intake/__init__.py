"""The steps by which `register.reading` turns tables into lots, and the rules that span rows.

Grids become tables:
- _sorting: which grid is what (_lacking: where its lots or results may be, if none were found)
- _plain: the tables of Plans and Decisions

Rows become records:
- listing: the lots, their facts and their tests
- dating: dates in doubt, where a verdict depends on them

Then the rules, which `_rules` lists, only read them:
- overlaps: tests that two tables would both supply
- repeats: tests that one table would supply twice
- kinds: tests of different kinds, which must not be added up
- names: two names for one lot, and one name for two
- margins: tests that stand outside the tables
- extracts: exports that hold only some of the tests
- stated: requirements that stand outside their columns

`_findings` hands over what was found, and `salvage` keeps what can be judged in spite of it.
"""
