"""One module a kind of device: its flow fields and entity descriptions, as its `KIND`."""
