"""The first step of the analysis: deciding which rows count as M, C and R, and in which class.

`fish` reads each event's rows into arrays, with the help of `ages` and `size_classes`. `census`
then traces tags and leaves out repeats and exclusions. Every later step starts from its `Census`.
"""
