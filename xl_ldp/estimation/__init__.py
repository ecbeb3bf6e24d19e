"""The shared estimation module: numpy and scipy only, with no input or output."""
