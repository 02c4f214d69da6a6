from .cavitation import analyse_cavitation as analyse_cavitation
from .flow_sheet import analyse_flow_test as analyse_flow_test
from .head_loss import analyse_head_loss as analyse_head_loss
from .network_curve import export_epanet as export_epanet
from .surge import assess_surge as assess_surge
from .torque import analyse_torque as analyse_torque
