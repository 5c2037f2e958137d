"""The Export screen: CSV files, a report, and a script."""
