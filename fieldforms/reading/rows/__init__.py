"""From a sheet's lines to the rows of a form. `reader` is the way in."""
