"""The job of `certkit run`: parts that are alike in every direction, by rounds of walk and polish."""
