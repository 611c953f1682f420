"""From files to a saved report: what `mpsgen run` and `mpsgen report` do for one model."""

from reportgen.running.results_folder import RunSettings, make_folder, run_model
from reportgen.running.single import report_on, run
