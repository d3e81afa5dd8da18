"""Controller for hydrogen microgrids."""
