"""The objects of the paper, runnable as it defines them. docs/paper.md says which module holds which.

The paper is Tarun Kathuria, "A Walk From Free Probability to Matrix Discrepancy II: Weaver's Problem and the
Kadison-Singer Conjecture". Names such as eq:O7 are the labels of its LaTeX source.
"""
