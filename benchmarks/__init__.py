"""Times teachkit beside its peers: ``python run.py benchmark [PART ...]``. See docs/performance.md."""
