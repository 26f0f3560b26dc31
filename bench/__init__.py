"""Benchmarks around `augury bench`: a baseline, device counts, peers and the nightly history."""
