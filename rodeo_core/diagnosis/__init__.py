"""Was a column read rightly at a point, why not, and what would mend it?"""

from rodeo_core.diagnosis._causes import CAUSES
from rodeo_core.diagnosis._diagnosis import Diagnosis, diagnose
from rodeo_core.diagnosis._remedies import Remedy

__all__ = ["CAUSES", "Diagnosis", "Remedy", "diagnose"]
