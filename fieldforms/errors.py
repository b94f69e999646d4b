class InputError(Exception):
    """Something that a person can put right. The message says what, where and how."""
