"""The mathematics: typed numbers in, numbers or dataclasses out. Nothing here knows about cells.

Only ``scipy.special`` is imported up front. Other SciPy modules are reached as ``scipy.stats.x``,
which loads them on first use and keeps a process's first formula quick.
"""
