"""The proof rules, one a file. docs/proof.md states each under the same name."""
