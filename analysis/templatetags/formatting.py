"""The functions of `analysis.formatting` that templates use, as filters."""

from django import template

from analysis import formatting

register = template.Library()

for figure in (
    formatting.fish,
    formatting.decimal,
    formatting.percent,
    formatting.fish_interval,
    formatting.percent_interval,
    formatting.day,
    formatting.listed,
):
    register.filter(figure)
