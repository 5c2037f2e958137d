"""The Export tab: the report, the tables, a script, and predictions for new rows."""
