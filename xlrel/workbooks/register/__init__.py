"""The sheets of the lot register. `templates/lot_register.py` puts them together."""
