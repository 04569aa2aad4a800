"""The debugger's model. It watches the reference engine from outside, and prints nothing."""
