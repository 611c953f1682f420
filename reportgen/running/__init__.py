"""From files to a saved report: what `mpsgen run` and `mpsgen report` do for one model."""

from reportgen.running.keeping import Kept
from reportgen.running.one_model import RunSettings, append_printed, report_on, run, run_model
from reportgen.running.printed_files import OutputFolder
from reportgen.running.results_folder import ResultsFolder
