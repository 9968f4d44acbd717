"""The nx-hypercom command."""
