"""From bytes or an object to a plain value. `registry` lists the file formats."""
