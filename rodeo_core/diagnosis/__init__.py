"""Was a column read rightly at a point, why not, and what would mend it?"""

from rodeo_core.diagnosis._causes import CAUSES
from rodeo_core.diagnosis._diagnosis import Diagnosis, diagnose
from rodeo_core.diagnosis._plane import Plane, plane_spans, walk_plane
from rodeo_core.diagnosis._remedies import Remedy
from rodeo_core.diagnosis._tuning import TuningPath, tuning_path

__all__ = [
    "CAUSES",
    "Diagnosis",
    "Plane",
    "Remedy",
    "TuningPath",
    "diagnose",
    "plane_spans",
    "tuning_path",
    "walk_plane",
]
