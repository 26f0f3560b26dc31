"""Benchmarks around `augury bench`: targets, device counts, peers and the nightly history."""
