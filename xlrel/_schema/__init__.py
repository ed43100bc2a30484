"""What a register is made of, each declared once: columns, methods and findings.

It imports nothing else of xlrel, so every layer can take from it.
"""
