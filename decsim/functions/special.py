from decsim.functions.catalogue import FORMULA_FUNCTIONS as FUNCTIONS  # noqa: F401
