from decsim.published import PAPER_FUNCTIONS as PAPER_FUNCTIONS
from decsim.published import claims as claims
