"""`read` and `to_arrow`: the readers and the pipeline, run in the caller's own process."""
