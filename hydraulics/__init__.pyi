from .epanet import epanet_input as epanet_input
from .valve_curve import ValveCurve as ValveCurve
from .water import Water as Water
from .water import water_at as water_at
