"""The rules: what each kind of message, and each deadline, does."""
