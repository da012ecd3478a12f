"""The one error that is the user's to fix."""


class UserError(Exception):
    """A job cannot be done. The message gives the cause and the remedy, and holds no secret.

    The command line prints it without a traceback and exits with status 1.
    """


class NotAllowed(UserError):
    """A cluster or a registry answered, and refused. Asking again would not help."""


class DeadLetterWarning(UserWarning):
    """From the Python API: a message could not be used, and was left out."""


class DictionaryWarning(UserWarning):
    """Part of a venue's dictionary made no sense, and was left out."""
