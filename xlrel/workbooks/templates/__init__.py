"""One module a template. Each has `build(example)`, which returns a `Template`."""
