from certkit.readers.labels import aligned, doubt_weights

__all__ = ["aligned", "doubt_weights"]
