"""Names, stages and resumes the output files, and writes the report."""
