"""Scripts for working on teachkit. Run them from the checkout: ``python -m tools.NAME``."""
