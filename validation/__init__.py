"""Cases with known answers, shared by `make validate`, the tests and the benchmarks."""
