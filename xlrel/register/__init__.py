"""The lot register: lots and test logs in, verdicts and a pooling proposal out."""
