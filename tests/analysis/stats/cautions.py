"""Reading the cautions of a result in tests."""


def codes(result):
    return [caution.code for caution in result.cautions]
