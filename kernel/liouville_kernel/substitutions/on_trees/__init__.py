"""Changes of variable that are made before a field is built, because that field would be far larger than the answer."""
