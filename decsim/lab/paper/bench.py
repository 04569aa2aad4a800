from decsim.lab.paper.appendix import DEFAULT_COUNT as DEFAULT_COUNT
