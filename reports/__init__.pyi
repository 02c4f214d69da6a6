from .cad_folder import write_inspection as write_inspection
from .results_folder import write_results as write_results
from .results_json import read_results as read_results
from .study_folder import write_study as write_study
