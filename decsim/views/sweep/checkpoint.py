from decsim.views.sweep.data import checkpoint_json  # noqa
from decsim.views.sweep.report import checkpoint_report  # noqa
