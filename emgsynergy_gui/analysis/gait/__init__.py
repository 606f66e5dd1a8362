"""What a gait laboratory reads first: strides, muscle timing and co-contraction."""
