from decsim.views.rtl import export_json, export_report  # noqa
