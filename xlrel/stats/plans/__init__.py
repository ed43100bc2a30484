"""Acceptance plans, fixed and sequential."""
