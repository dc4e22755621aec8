"""Integrals by Mellin transforms: Meijer's G function inside, named functions outside."""
