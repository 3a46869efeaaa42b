"""Turns a result into text, CSV, JSON or a workbook. `screen/` picks what a person sees first."""
