"""The package's own exception."""


class ConvergenceError(RuntimeError):
    """A solver could not reach an answer that it can stand behind."""

    __module__ = "fastsam"
