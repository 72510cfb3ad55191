"""Times teachkit beside its peers: ``python run.py benchmark [PART ...]``. docs/performance.md has the figures."""
