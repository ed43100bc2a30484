"""The register's methods: each turns a lot's tests into a `Ruling`."""
