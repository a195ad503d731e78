"""Writing certificates, as docs/format.md defines them. Floats propose each figure, and the checker decides."""
