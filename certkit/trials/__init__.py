"""The jobs of `certkit trial`: a list of balanced allocations, a draw from it, and the test that the list allows."""
