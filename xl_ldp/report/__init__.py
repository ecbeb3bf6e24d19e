"""The workbook, its layout stated once, and the results as JSON and text."""
