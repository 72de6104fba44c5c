"""The one way an estimator declines."""


class CannotEstimateError(ValueError):
    """The data or settings do not support an estimate.

    The message is one plain sentence, shown to the user as it is, that says what is missing.
    """
