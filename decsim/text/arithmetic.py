from decsim.functions.arithmetic import real as real
