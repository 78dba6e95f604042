"""`gishull_shape` and `gishull_measure`, for the field calculator, labels and generators."""
