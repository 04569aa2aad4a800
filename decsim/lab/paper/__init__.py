"""The quantitative claims of Litvinov's paper, each measured and judged by a stated rule."""
