from decsim.views.computer import rom_json, rom_size  # noqa
