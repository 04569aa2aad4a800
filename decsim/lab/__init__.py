"""What one does with a Computer: judge its results, sweep its accuracy, count its clocks."""
