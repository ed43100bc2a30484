"""What runs inside LibreOffice behind the toolbar. `xlrel install` copies it into the profile.

It keeps to the standard library of Python 3.8, and its imports of our own modules are relative.
"""
