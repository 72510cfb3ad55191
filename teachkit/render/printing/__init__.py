"""Figures for print: a page of a thesis's text width, maps with their furniture, and single panels."""
