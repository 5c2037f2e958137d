"""Where exported scripts find the bundled tables."""

from dashboards.session.tables import sample_path

__all__ = ["sample_path"]
