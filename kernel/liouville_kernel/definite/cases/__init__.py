"""An integral with parameters, at all the values that its assumptions allow."""
