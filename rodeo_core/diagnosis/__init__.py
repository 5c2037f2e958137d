"""Was a column read rightly at a point, why not, and what would mend it?"""

from rodeo_core.diagnosis._causes import CAUSES
from rodeo_core.diagnosis._diagnosis import Diagnosis, diagnose
from rodeo_core.diagnosis._ideal import Ideal, ideal
from rodeo_core.diagnosis._plane import Plane, plane_spans, walk_plane
from rodeo_core.diagnosis._rates import ending_rates
from rodeo_core.diagnosis._remedies import Remedy
from rodeo_core.diagnosis._truth import near_zero_density, why_no_ideal
from rodeo_core.diagnosis._tuning import TuningPath, tuning_path

__all__ = [
    "CAUSES",
    "Diagnosis",
    "Ideal",
    "Plane",
    "Remedy",
    "TuningPath",
    "diagnose",
    "ending_rates",
    "ideal",
    "near_zero_density",
    "plane_spans",
    "tuning_path",
    "walk_plane",
    "why_no_ideal",
]
