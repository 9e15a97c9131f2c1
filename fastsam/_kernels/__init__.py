"""Every compiled function: arrays in, arrays out, and no imports from the layers above."""
