from decsim.views.computer import design  # noqa
from decsim.views.serialize import from_json, to_json  # noqa
