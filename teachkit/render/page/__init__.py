"""What a widget in Jupyter and one on a web site share: styles, keys, and the parts that are plain HTML."""

from pathlib import Path

FILES = Path(__file__).parent
"""The folder of the shared scripts and styles."""
