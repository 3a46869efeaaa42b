"""Speed, memory and solution quality. Run `python -m benchmarks --help` in the checkout."""
