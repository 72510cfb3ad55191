"""A frame as plain data: panels, marks, controls and stages. No drawing library is used here."""
