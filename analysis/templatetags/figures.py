from django import template

from analysis import figures

register = template.Library()

for figure in (figures.fish, figures.percent, figures.fish_interval, figures.percent_interval):
    register.filter(figure)
