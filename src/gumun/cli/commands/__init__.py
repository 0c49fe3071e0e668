"""One module for each command; the module `x` defines the function `x`."""
