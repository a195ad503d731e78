"""The job of `certkit thin`: a small weighted subset, by rounds of walk and polish, whole or block by block."""
