"""What every stage shares: errors, the exact problem, its whitening, atoms, files and executors."""
