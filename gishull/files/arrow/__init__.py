"""Arrow's columns, the WKB in them, and the spool that holds results."""
