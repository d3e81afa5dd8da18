"""What benchmarks and the soak need around a real Home Assistant process."""
