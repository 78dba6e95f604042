"""Reads what `running` orders rows by: numbers, dates and times, however they are spelled."""
