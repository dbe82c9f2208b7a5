"""Routes with any of the further rules. These kernels are compiled only for instances that need them."""
