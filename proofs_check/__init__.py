"""The independent checker of certkit certificates. docs/proof.md is its specification."""
