"""The Risch differential equation, with its parametric form and limited integration."""
