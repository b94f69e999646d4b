from django import template

from analysis import figures

register = template.Library()

for figure in (
    figures.fish,
    figures.decimal,
    figures.percent,
    figures.fish_interval,
    figures.percent_interval,
    figures.day,
    figures.listed,
):
    register.filter(figure)
