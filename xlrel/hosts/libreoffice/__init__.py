"""LibreOffice Calc: Basic wrappers call a small script, which talks to one xlrel process."""
