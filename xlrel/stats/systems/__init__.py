"""Systems of blocks: groups in series, each working when enough of its members do."""
