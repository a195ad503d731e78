"""From a certificate to a verdict, and from a verdict to words and pictures."""
