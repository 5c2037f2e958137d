"""The sidebar: which data, and which tuning."""
