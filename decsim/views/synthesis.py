from decsim.views.rtl import synthesis_json, synthesis_report  # noqa
